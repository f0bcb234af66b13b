// The Franka Hand, outside the real-time loop: each of its calls waits on the network.
#pragma once

#include <atomic>
#include <optional>
#include <thread>
#include <vector>

#include <sttlfd.h>

#include "arm.hpp"

namespace stt_franka {

constexpr double kWidestOpening = 0.08;  // [m]

// One opening or closing [m], and when it begins in the tube [s].
struct HandMove {
    double from;
    double to;
    bool grasps;  // Whether the fingers press on what they meet. If not, they stop at the width.
    double time = 0;
};

// Starts a thread that leaves Ctrl-C to the main one.
std::thread start_quietly(std::function<void()> work);

// Reads the Hand's width on one thread, and moves it on another. No call but wait() blocks or allocates.
class HandDriver {
public:
    HandDriver(std::unique_ptr<Hand> hand, double force);
    ~HandDriver();

    double width() const { return width_; }

    bool grasps() const { return grasps_; }

    bool busy() const { return busy_; }

    // Why the Hand can no longer be read or moved; null if it can.
    const char* failure() const { return failed_ ? failure_.c_str() : nullptr; }

    // Starts a move, and is true; or is false while the last one is under way.
    bool start(const HandMove& move);

    // Waits for the move's end. Throws if the Hand has failed.
    void wait() const;

private:
    void repeat(const std::function<void()>& work);

    std::unique_ptr<Hand> hand_;
    HandMove move_{};
    std::string failure_;
    std::atomic<double> width_;
    std::atomic<bool> grasps_, busy_{false}, failing_{false}, failed_{false}, closing_down_{false};
    std::thread reader_, mover_;
};

// What a tube's gripper channel asks of the Hand.
class HandPlan {
public:
    // Null if the tube has no gripper's channel that ever changes.
    static std::optional<HandPlan> of(const stt_tube* tube);

    // A sentence on when the Hand closes and opens.
    std::string describe() const;

    // Brings the fingers to where the tube begins, and waits for that.
    void prepare(HandDriver& hand) const;

    // Called after each step. It starts each move as the channel does, and pauses the arm where the Hand is slower than that.
    void follow(stt_controller* controller, HandDriver& hand, double speed);

    bool missed_grasp() const { return missed_; }

private:
    double width_of(double value) const { return scale_ * value + offset_; }

    std::string name_;
    int channel_ = 0;
    double scale_ = 1, offset_ = 0, last_width_ = 0;
    std::vector<double> values_;
    std::vector<HandMove> moves_;
    std::size_t due_ = 0, started_ = 0;
    bool paused_ = false, missed_ = false;
};

}  // namespace stt_franka
