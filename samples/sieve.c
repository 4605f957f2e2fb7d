// The sieve of Eratosthenes: nested loops over a global array.
const int LIMIT = 1000;
int crossed[1000];

int main() {
    int count = 0, last = 0;
    for (int n = 2; n < LIMIT; n++) {
        if (crossed[n]) continue;
        count++;
        last = n;
        for (int multiple = n * n; multiple < LIMIT; multiple += n) crossed[multiple] = 1;
    }
    print(count);
    print(last);
    return 0;
}
