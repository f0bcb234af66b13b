#include <chrono>
#include <csignal>
#include <stdexcept>

#include "hand.hpp"

namespace stt_franka {
namespace {

// The real-time loop may take no lock, so it is polled.
constexpr std::chrono::milliseconds kPoll{2};

}  // namespace

std::thread start_quietly(std::function<void()> work) {
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    std::thread thread(std::move(work));
    pthread_sigmask(SIG_SETMASK, &before, nullptr);
    return thread;
}

HandDriver::HandDriver(std::unique_ptr<Hand> hand, double force) : hand_(std::move(hand)) {
    const auto read = [this] {
        const HandState state = hand_->read();
        width_ = state.width;
        grasps_ = state.grasps;
    };
    const auto move = [this, force] {
        if (busy_) {
            move_.grasps ? hand_->grasp(force) : hand_->move(move_.to);
            busy_ = false;
        }
    };
    read();
    reader_ = start_quietly([this, read] { repeat(read); });
    mover_ = start_quietly([this, move] { repeat(move); });
}

HandDriver::~HandDriver() {
    closing_down_ = true;
    reader_.join();
    mover_.join();
}

bool HandDriver::start(const HandMove& move) {
    if (busy_) {
        return false;
    }
    move_ = move;
    busy_ = true;
    return true;
}

void HandDriver::wait() const {
    while (busy_ && !failed_) {
        std::this_thread::sleep_for(kPoll);
    }
    if (failed_) {
        throw std::runtime_error("The Hand failed: " + failure_);
    }
}

void HandDriver::repeat(const std::function<void()>& work) {
    try {
        while (!closing_down_) {
            work();
            std::this_thread::sleep_for(kPoll);
        }
    } catch (const std::exception& error) {
        // Both threads may fail, and only the first tells why.
        if (!failing_.exchange(true)) {
            failure_ = error.what();
            failed_ = true;
        }
    }
}

}  // namespace stt_franka
