include "globals.mzn";
include "rota.dzn";

enum Nurse;
enum Day = {mon, tue, wed, thu, fri, sat, sun};
enum Shift = {early, late, night, off};
array[Day, Shift] of int: demand;
int: max_nights;

array[Nurse, Day] of var Shift: shift;

constraint forall(d in Day, s in Shift)(count(shift[.., d], s) >= demand[d, s]);
constraint forall(n in Nurse)(count(shift[n, ..], night) <= max_nights);
constraint forall(n in Nurse)(count(shift[n, ..], off) >= 2);
constraint forall(n in Nurse, d in mon..sat)(shift[n, d] = night -> shift[n, enum_next(Day, d)] != early);
