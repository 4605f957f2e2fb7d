// A string function: loads and stores of single bytes.
// Press F for reverse, whose two pointers walk toward each other.
#include <stdio.h>
#include <string.h>

void reverse(char *text) {
    char *end = text + strlen(text) - 1;
    while (text < end) {
        char first = *text;
        *text++ = *end;
        *end-- = first;
    }
}

int main(void) {
    char word[] = "stressed";
    reverse(word);
    printf("%s has %d letters\n", word, (int)strlen(word));
    return 0;
}
