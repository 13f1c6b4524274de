% The zebra puzzle, finished. Each variable is a house number, counted from the left.
include "globals.mzn";

enum Nation = {english, spanish, ukrainian, norwegian, japanese};
enum Colour = {red, green, ivory, yellow, blue};
enum Drink = {coffee, tea, milk, juice, water};
enum Smoke = {old_gold, kools, chesterfield, lucky, parliament};
enum Pet = {dog, snails, fox, horse, zebra};
array[Nation] of var 1..5: nation;
array[Colour] of var 1..5: colour;
array[Drink] of var 1..5: drink;
array[Smoke] of var 1..5: smoke;
array[Pet] of var 1..5: pet;

% No two houses have anything in common.
constraint alldifferent(nation);
constraint alldifferent(colour);
constraint alldifferent(drink);
constraint alldifferent(smoke);
constraint alldifferent(pet);

% In the same house.
constraint nation[english] = colour[red];
constraint nation[spanish] = pet[dog];
constraint nation[ukrainian] = drink[tea];
constraint nation[japanese] = smoke[parliament];
constraint drink[coffee] = colour[green];
constraint smoke[old_gold] = pet[snails];
constraint smoke[kools] = colour[yellow];
constraint smoke[lucky] = drink[juice];

% In a given house.
constraint drink[milk] = 3;
constraint nation[norwegian] = 1;

% Next door.
constraint colour[green] = colour[ivory] + 1;
constraint abs(smoke[chesterfield] - pet[fox]) = 1;
constraint abs(smoke[kools] - pet[horse]) = 1;
constraint abs(nation[norwegian] - colour[blue]) = 1;
