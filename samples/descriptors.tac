// The simple generator's exercise: press a for `simple`, and t for the textbook machine.
// With two registers and two-address code it takes seven instructions, at cost 12.
live-out: d
t := a - b
u := a - c
v := t + u
d := v + u
