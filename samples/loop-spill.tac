// A spill in a loop: uses there weigh ten times more.
// The name that the loop ignores goes first. That is not enough,
// so one of the loop's own must go too.
// set: n=5 bonus=100
      sum := 0
      i := 1
loop: square := i * i
      sum := sum + square
      i := i + 1
      if i <= n goto loop
      total := sum + bonus
      return total
