// A lucky optimistic push: simplify is stuck, yet two registers do.
// The graph is a square, so opposite corners can share.
// With --pessimistic, a name spills.
// registers: r1 r2
// set: a=1 b=2
loop: c := a + b
      d := b + c
      a := c + d
      b := d + a
      if b < 1000 goto loop
      return a
