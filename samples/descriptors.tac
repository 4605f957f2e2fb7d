// The simple generator: press a for it, and t for the textbook machine.
// With two registers it takes seven instructions, at cost 12.
live-out: d
t := a - b
u := a - c
v := t + u
d := v + u
