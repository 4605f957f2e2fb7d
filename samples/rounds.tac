// Several rounds: spill code needs registers too.
// So the first rewrite is not the last.
// set: a=1 b=2 c=3 d=4
e := a + b
f := c + d
g := e * a
h := f * b
i := g + c
j := h + d
k := i * e
l := j * f
m := k + l
return m
