"""Driving to the meeting point, in four stages that each have one property.

1. Places (`planning/places.py`): the free spots nearest to the meeting point, one for each robot.
2. Planner (`planning/planner.py`): a route to the robot's place, past walls and other robots.
3. Controller (`control/pursuit.py`): the command that follows the route.
4. Safety filter (`control/safety.py`): the command stays within the base's limits, and within
   space that no other robot or wall can occupy. Safety depends on no earlier stage.

`navigator.Navigator` runs them once a tick. `localization/` gives it a pose, and `neighbors/` says
where the other robots may be. `estimate` says which point to drive to, and `agreement` says when
to set off. Points and displacements in the plane are complex numbers, x + iy.
"""
