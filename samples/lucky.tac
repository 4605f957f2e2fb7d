// A lucky optimistic push: the graph is a square, so simplify is stuck, yet two registers do.
// Every node has two neighbors, but opposite corners can share. With --pessimistic one spills.
// registers: r1 r2
// set: a=1 b=2
loop: c := a + b
      d := b + c
      a := c + d
      b := d + a
      if b < 1000 goto loop
      return a
