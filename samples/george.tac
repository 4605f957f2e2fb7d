// A coalesce that only George allows: y has no neighbor that x lacks.
// Briggs counts their crowded neighbors and refuses: --coalesce briggs.
// set: a=1 b=2 c=3 x=4
y := x
a := a + y
b := b + y
c := c + y
s := a + b
s := s + c
return s
