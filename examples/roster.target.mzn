include "globals.mzn";

enum Day = {mon, tue, wed, thu, fri};
enum Shift = {early, late, night};
enum Nurse = {ana, bo, cy, di, ed};
array[Day, Shift] of var Nurse: on_duty;

constraint forall(d in Day)(alldifferent([on_duty[d, s] | s in Shift]));
constraint on_duty[mon, night] != on_duty[tue, early];
constraint on_duty[tue, night] != on_duty[wed, early];
constraint on_duty[wed, night] != on_duty[thu, early];
constraint on_duty[thu, night] != on_duty[fri, early];
