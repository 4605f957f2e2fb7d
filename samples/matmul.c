// A matrix product: three loops deep, with many names live at once.
void multiply(int a[][4], int b[][4], int product[][4]) {
    for (int i = 0; i < 4; i++)
        for (int j = 0; j < 4; j++) {
            int sum = 0;
            for (int k = 0; k < 4; k++) sum += a[i][k] * b[k][j];
            product[i][j] = sum;
        }
}

int main() {
    int m[4][4], square[4][4];
    for (int i = 0; i < 16; i++) m[i / 4][i % 4] = i - 5;
    multiply(m, m, square);
    for (int i = 0; i < 4; i++) print(square[i][i]);
    return 0;
}
