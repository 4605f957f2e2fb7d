// From source to registers: Euclid's algorithm.
// Press c, then m, to see why registers beat a stack.
int gcd(int a, int b) {
    while (b != 0) {
        int rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

int main() {
    print(gcd(1071, 462));
    print(gcd(832040, 514229));
    return 0;
}
