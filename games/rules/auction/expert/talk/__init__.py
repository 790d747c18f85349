"""How the bots that have a level hear, judge and answer talk about who takes which item."""
