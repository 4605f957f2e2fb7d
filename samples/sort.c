// Quicksort: recursion, and an array as a parameter.
int numbers[12] = {31, 4, 15, 92, 65, 35, 89, 79, 3, 23, 84, 62};

void sort(int a[], int low, int high) {
    if (low >= high) return;
    int pivot = a[high], border = low;
    for (int i = low; i <= high; i++) {
        if (a[i] <= pivot) {
            int held = a[i];
            a[i] = a[border];
            a[border++] = held;
        }
    }
    sort(a, low, border - 2);
    sort(a, border, high);
}

int main() {
    sort(numbers, 0, 11);
    for (int i = 0; i < 12; i++) print(numbers[i]);
    return 0;
}
