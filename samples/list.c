// A linked list: pointers, structs and the heap.
// In main, the address of head is taken, so head is not in the graph. Press w to ask why.
#include <stdio.h>
#include <stdlib.h>

struct node {
    int value;
    struct node *next;
};

void push(struct node **list, int value) {
    struct node *fresh = malloc(sizeof *fresh);
    fresh->value = value;
    fresh->next = *list;
    *list = fresh;
}

struct node *reverse(struct node *list) {
    struct node *done = NULL;
    while (list) {
        struct node *rest = list->next;
        list->next = done;
        done = list;
        list = rest;
    }
    return done;
}

int main(void) {
    struct node *head = NULL;
    for (int i = 1; i <= 5; i++) push(&head, i * i);
    for (struct node *p = reverse(head); p; p = p->next) printf("%d\n", p->value);
    return 0;
}
