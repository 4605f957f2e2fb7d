// Local transformations: press o and turn on --optimize.
live-out: area
t1 := w + 0
t2 := h * 1
t3 := t1 * t2
t4 := w * h
unused := t3 - t4
t5 := t3 + t4
t1 := t5 / 2
area := t1 + margin
