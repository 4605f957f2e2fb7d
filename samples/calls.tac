// Calls: what is live across one needs a callee-saved register.
// Press F for the function `choose`, or x to watch its frames.
func main():
    c := call choose(6, 3)
    print c

func choose(n, k):
    if k == 0 goto one
    if k == n goto one
    m := n - 1
    left := call choose(m, k)
    j := k - 1
    right := call choose(m, j)
    sum := left + right
    return sum
one:
    return 1
