// A freeze: the copy is given up, so that simplify can go on.
// The graph is the path x, p, q, y. Merging its two ends would make
// a triangle, which two registers cannot color, so both tests refuse.
// registers: r1 r2
// set: x=1
loop: y := x
      q := y + 1
      p := y * q
      x := p + q
      if p < 100 goto loop
      return x
