# The controllers that `stt run` needs under franka_ros2, which ships no forward controller. For Humble and Jazzy.
#
#   ros2 launch franka_bringup franka.launch.py robot_type:=fr3 robot_ip:=ADDRESS controllers_yaml:=$PWD/franka_controllers.yaml
#
# It takes the place of franka_bringup's controllers.yaml, so it also lists the two broadcasters which that launch file starts.
# With an arm_prefix, or another robot_type than fr3, change the joints' names to match.
/**:
  controller_manager:
    ros__parameters:
      update_rate: 1000
      thread_priority: 98
      # As in Franka's own file for Jazzy: the robot paces the loop. Humble does not read these.
      overruns:
        manage: false
        print_warnings: false
      joint_state_broadcaster:
        type: joint_state_broadcaster/JointStateBroadcaster
      franka_robot_state_broadcaster:
        type: franka_robot_state_broadcaster/FrankaRobotStateBroadcaster
      forward_effort_controller:
        type: forward_command_controller/ForwardCommandController
      forward_velocity_controller:
        type: forward_command_controller/ForwardCommandController
      forward_position_controller:
        type: forward_command_controller/ForwardCommandController

  forward_effort_controller:
    ros__parameters:
      interface_name: effort
      joints: [fr3_joint1, fr3_joint2, fr3_joint3, fr3_joint4, fr3_joint5, fr3_joint6, fr3_joint7]

  forward_velocity_controller:
    ros__parameters:
      interface_name: velocity
      joints: [fr3_joint1, fr3_joint2, fr3_joint3, fr3_joint4, fr3_joint5, fr3_joint6, fr3_joint7]

  forward_position_controller:
    ros__parameters:
      interface_name: position
      joints: [fr3_joint1, fr3_joint2, fr3_joint3, fr3_joint4, fr3_joint5, fr3_joint6, fr3_joint7]
