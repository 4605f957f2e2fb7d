// Six queens by backtracking: many names are live across a recursive call.
int place(int n, int row, int columns, int rising, int falling) {
    if (row == n) return 1;
    int ways = 0;
    for (int column = 0; column < n; column++) {
        int bit = 1 << column;
        if (!(bit & (columns | rising | falling)))
            ways += place(n, row + 1, columns | bit, (rising | bit) << 1, (falling | bit) >> 1);
    }
    return ways;
}

int main() {
    print(place(6, 0, 0, 0, 0));
    return 0;
}
