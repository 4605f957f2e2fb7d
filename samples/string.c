// A string function: loads and stores of single bytes.
// In reverse, two pointers walk toward each other. Press F for main, whose array is in memory.
#include <stdio.h>
#include <string.h>

void reverse(char *start) {
    char *end = start + strlen(start) - 1;
    while (start < end) {
        char first = *start;
        *start++ = *end;
        *end-- = first;
    }
}

int main(void) {
    char word[] = "stressed";
    reverse(word);
    printf("%s has %d letters\n", word, (int)strlen(word));
    return 0;
}
