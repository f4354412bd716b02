"""The titles and headers by which a plan's workbook is known when it comes back."""

SCHEDULE, SUMMARY, LOADING, CHANGES = "Schedule", "Summary", "Loading", "Changes"
# A hidden copy of the routes, which tells what was changed since.
AS_PLANNED = "As planned"
# The first headers of a vehicle's sheet, whose first cell holds the vehicle's name.
NUMBER, NAME, ARRIVE = "#", "Name", "Arrive"
