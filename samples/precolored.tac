// Precolored nodes: arguments arrive in r1 and r2, and r3 must be kept.
// The copies around them are there to be coalesced. The one that saves
// r3 is the cheapest to spill.
registers: r1 r2 r3
live-out: r1 r3
set: r1=5 r2=3 r3=77
       kept ← r3
       count ← r1
       base ← r2
       power ← 1
again: power ← power * base
       count ← count - 1
       if count > 0 goto again
       r1 ← power
       r3 ← kept
