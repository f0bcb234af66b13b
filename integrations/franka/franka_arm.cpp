// The only file that touches libfranka.
#include <pthread.h>

#include <algorithm>
#include <stdexcept>

#include <franka/control_tools.h>
#include <franka/gripper.h>
#include <franka/lowpass_filter.h>
#include <franka/robot.h>

#include "arm.hpp"

namespace stt_franka {
namespace {

State state_of(const franka::RobotState& state) {
    State ours{state.time.toSec(), state.q, state.dq, state.robot_mode == franka::RobotMode::kGuiding};

    // Near a singular pose the estimate is all zeros, which is no reading.
    if (state.O_F_ext_hat_K != Wrench{}) {
        ours.wrench = state.O_F_ext_hat_K;
    }
    return ours;
}

// libfranka gives the highest real-time priority to the thread that connects, and every thread that this starts inherits it.
// Only the control loop may have it: the check before a run computes for seconds, on all cores.
void leave_real_time() {
    const sched_param usual{};
    pthread_setschedparam(pthread_self(), SCHED_OTHER, &usual);
}

struct RealTimeScope {
    RealTimeScope() {
        if (std::string error; !franka::setCurrentThreadToHighestSchedulerPriority(&error)) {
            throw std::runtime_error(error);
        }
    }

    ~RealTimeScope() { leave_real_time(); }
};

class FrankaArm : public Arm {
public:
    FrankaArm(const std::string& address, bool real_time)
        : robot_(address, real_time ? franka::RealtimeConfig::kEnforce : franka::RealtimeConfig::kIgnore) {
        leave_real_time();
    }

    void watch(const std::function<bool(const State&)>& callback) override {
        // While nobody reads, the socket keeps the oldest states and drops the rest, so the first one may be from long ago.
        robot_.readOnce();
        robot_.read([&](const franka::RobotState& state) { return callback(state_of(state)); });
    }

    void control(const Collision& collision, const std::function<Command(const State&)>& callback) override {
        Joints torques;
        std::array<double, 6> wrench;
        torques.fill(collision.torque);
        wrench.fill(collision.force);
        robot_.setCollisionBehavior(torques, torques, wrench, wrench);

        // The rate limiter is off unless asked for. The filter is on unless it is turned off, and no verdict has its lag.
        constexpr bool limit_rate = true;
        const RealTimeScope real_time;
        robot_.control(
            [&](const franka::RobotState& state, franka::Duration) -> franka::Torques {
                const Command command = callback(state_of(state));
                const franka::Torques torque(command.torque);
                return command.last ? franka::MotionFinished(torque) : torque;
            },
            limit_rate, franka::kMaxCutoffFrequency);
    }

private:
    franka::Robot robot_;
};

class FrankaHand : public Hand {
public:
    explicit FrankaHand(const std::string& address) : gripper_(address), widest_(gripper_.readOnce().max_width) {
        if (widest_ <= 0) {
            throw std::runtime_error("The Hand does not know how far it opens. Initialize it in Desk.");
        }
    }

    HandState read() override {
        const franka::GripperState state = gripper_.readOnce();
        return {state.width, state.is_grasped};
    }

    void move(double width) override {
        if (!gripper_.move(std::clamp(width, 0.0, widest_), kSpeed)) {
            throw std::runtime_error("The fingers did not reach their width.");
        }
    }

    // Any width counts as a grasp here. The controller knows what was taught, and judges the width that comes of it.
    void grasp(double force) override { gripper_.grasp(0, kSpeed, force, widest_, widest_); }

private:
    static constexpr double kSpeed = 0.1;  // [m/s]

    franka::Gripper gripper_;
    double widest_;
};

}  // namespace

std::unique_ptr<Hand> connect_hand(const std::string& address) { return std::make_unique<FrankaHand>(address); }

std::unique_ptr<Arm> connect(const std::string& address, bool real_time) {
    return std::make_unique<FrankaArm>(address, real_time);
}

}  // namespace stt_franka
