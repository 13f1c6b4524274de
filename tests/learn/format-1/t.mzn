enum Who = {ana, bo, cy};
int: n = 4;
array[1..n] of var 1..4: x;
var Who: who;
var bool: open;
constraint alldifferent(x) /\ x[1] + x[2] <= x[4] /\ who != bo;
