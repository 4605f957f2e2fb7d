// A coalesce that only George allows: y has no neighbor that x lacks, however crowded those are.
// Briggs counts the crowded neighbors and refuses; try --coalesce briggs.
// set: a=1 b=2 c=3 x=4
y := x
a := a + y
b := b + y
c := c + y
s := a + b
return s + c
