include "globals.mzn";

enum Meeting = {planning, design, review, demo};
array[Meeting] of var 9..14: hour;

constraint alldifferent(hour);
constraint hour[planning] < hour[design];
constraint hour[design] < hour[review];
