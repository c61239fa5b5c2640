"""The sources of a robot's pose: odometry, a pose topic, AMCL or tf.

Every source is a `PoseSource`, and gives readings of two kinds. A *smooth* reading comes often and
should never jump, like odometry. A *global* one comes from a localizer, and corrects the drift of
the smooth ones. The sources only convert messages: `drive/localization` combines and checks them.
"""
