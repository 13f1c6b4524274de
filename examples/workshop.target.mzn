include "globals.mzn";
include "workshop.dzn";

enum Task;
int: horizon;
array[Task] of int: hours;
set of Task: at_bench;

array[Task] of var 0..horizon: start;
var int: finish = max(t in Task)(start[t] + hours[t]);

constraint forall(t in Task)(start[t] + hours[t] <= horizon);
constraint disjunctive([start[t] | t in at_bench], [hours[t] | t in at_bench]);

solve minimize finish;

output ["\(t) starts at \(start[t])\n" | t in Task];

constraint start[saw] + hours[saw] <= start[glue];
constraint start[glue] + hours[glue] <= start[sand];
constraint start[sand] + hours[sand] <= start[paint];
constraint start[mix] + hours[mix] <= start[paint];
