"""A small real allocation, as a coordinator has it."""

FORM = """\
Student,Email,Grade,First choice,Second choice
Ira,ira@example.org,71,Film,Clay
Jo,jo@example.org,64,Film,Clay
Kit,kit@example.org,58,Clay,
Lee,lee@example.org,80,Film,
Max,max@example.org,66,Robots,Film
"""
PROJECTS = "Project,Seats\nFilm,1\nClay,1\nRobots,2\n"

WEEK = """Students
Ana [9a]: Clay > Film
Ben [9a]: Clay > Film > Hike
Cy [10a]: Hike > Film
Dee [10a]: Hike > Clay
Eli [10a]: Clay
Schools
Clay (1)
Film (2)
Hike (2)
  minimum: 2
Lottery
Ana > Ben > Cy > Dee > Eli
"""
"""Ana gets Clay, Ben gets Film, Cy and Dee get Hike, and Eli has no seat."""
