"""A planner's workbook: orders, routings, machines and shifts on separate sheets."""
