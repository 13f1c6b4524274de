% A week of shifts on a ward. It only declares things, and its data is in rota.dzn.
% Answer as someone who knows that:
%   - each shift has at least as many nurses as its demand;
%   - nobody works more than max_nights nights;
%   - everybody has at least two days off;
%   - no early shift follows a night.

enum Nurse;
enum Day = {mon, tue, wed, thu, fri, sat, sun};
enum Shift = {early, late, night, off};
array[Day, Shift] of int: demand;
int: max_nights;

array[Nurse, Day] of var Shift: shift;
