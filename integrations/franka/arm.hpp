// What the program needs of a Franka arm and its Hand. franka_arm.cpp gives it through libfranka, and the tests simulate it.
#pragma once

#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <string>

namespace stt_franka {

constexpr int kJoints = 7;
constexpr double kRate = 1000;  // [Hz]

using Joints = std::array<double, kJoints>;
using Wrench = std::array<double, 6>;

struct State {
    double time;      // On the robot's own clock [s].
    Joints position;  // [rad]
    Joints velocity;  // [rad/s]
    bool guided;      // Whether a hand holds the guiding buttons.

    // The robot's estimate of what it exerts on its surroundings, in its base frame [N, N·m]. Near a singular pose it has none.
    std::optional<Wrench> wrench = std::nullopt;
};

struct Command {
    Joints torque;  // On top of the robot's gravity compensation [N·m].
    bool last;      // After this one the robot's own controller takes over and holds the arm.
};

// The outside torque on a joint [N·m], and force at the tool [N], at which the robot stops by itself.
struct Collision {
    double torque = 20;
    double force = 20;
};

// Every call throws a std::exception when the robot refuses, stops by itself, or is lost.
class Arm {
public:
    virtual ~Arm() = default;

    // Passes on each state from now on, and commands nothing, until the callback returns false.
    virtual void watch(const std::function<bool(const State&)>& callback) = 0;

    // Asks for a torque for each state until the last command. The torque's rate is limited on its way.
    virtual void control(const Collision& collision, const std::function<Command(const State&)>& callback) = 0;
};

struct HandState {
    double width;  // Between the fingers [m].
    bool grasps;
};

// Each call waits for the Hand, and throws a std::exception when it refuses or is lost. It may be read during a move.
class Hand {
public:
    virtual ~Hand() = default;

    virtual HandState read() = 0;

    // Goes to a width [m], as far as the fingers open.
    virtual void move(double width) = 0;

    // Closes on whatever is between the fingers, and goes on pressing [N].
    virtual void grasp(double force) = 0;
};

std::unique_ptr<Arm> connect(const std::string& address, bool real_time);

std::unique_ptr<Hand> connect_hand(const std::string& address);

}  // namespace stt_franka
