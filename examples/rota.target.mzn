include "globals.mzn";
include "rota.mzn";

constraint forall(d in Day, s in Shift)(count(shift[.., d], s) >= demand[d, s]);
constraint forall(n in Nurse)(count(shift[n, ..], night) <= max_nights);
constraint forall(n in Nurse)(count(shift[n, ..], off) >= 2);
constraint forall(n in Nurse, d in mon..sat)(shift[n, d] = night -> shift[n, enum_next(Day, d)] != early);
