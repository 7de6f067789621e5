"""`gpushop plan`: from a plant to a recommended schedule, and from one day's plan to the next.

`planning.make_plan` calls the other files in turn.
"""
