# The controllers that `stt run` needs under ur_robot_driver, on Humble and every later release.
#
# The driver's own ur_controllers.yaml has them, under these names and in this order of the joints, and loads them inactive. Then
# you need only activate one. A cell that has a controllers_file of its own needs these entries in it. With a tf_prefix, put that
# before each joint's name.
controller_manager:
  ros__parameters:
    forward_effort_controller:
      type: forward_command_controller/ForwardCommandController
    forward_velocity_controller:
      type: forward_command_controller/ForwardCommandController
    forward_position_controller:
      type: forward_command_controller/ForwardCommandController

forward_effort_controller:
  ros__parameters:
    interface_name: effort
    joints: [shoulder_pan_joint, shoulder_lift_joint, elbow_joint, wrist_1_joint, wrist_2_joint, wrist_3_joint]

forward_velocity_controller:
  ros__parameters:
    interface_name: velocity
    joints: [shoulder_pan_joint, shoulder_lift_joint, elbow_joint, wrist_1_joint, wrist_2_joint, wrist_3_joint]

forward_position_controller:
  ros__parameters:
    interface_name: position
    joints: [shoulder_pan_joint, shoulder_lift_joint, elbow_joint, wrist_1_joint, wrist_2_joint, wrist_3_joint]
