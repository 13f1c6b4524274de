predicate fits(var int: s, int: d) = s + d <= horizon;
