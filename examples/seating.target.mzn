include "globals.mzn";

enum Guest = {ana, bo, cy, di};
array[Guest] of var 1..5: seat;

constraint alldifferent(seat);
constraint abs(seat[ana] - seat[bo]) = 1;
constraint abs(seat[cy] - seat[di]) > 1;
