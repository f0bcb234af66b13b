// Saves each spell of hand guiding as one demonstration.
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <iostream>

#include "commands.hpp"
#include "hand.hpp"

namespace stt_franka {
namespace {

// A slip of the fingers shorter than this does not end a demonstration, and a touch shorter than this is not one [s].
constexpr double kMoment = 1;

// Under zero torque: the longest demonstration, for which memory is set aside [s]; the speed under which the arm is handed
// back [rad/s]; and the thresholds of libfranka's own example of a compliant arm, which a guiding hand does not reach.
constexpr double kLongest = 600, kAtRest = 0.05;
constexpr Collision kGuided{100, 100};

// What was typed and not yet acted on.
std::atomic<int> enters{0}, grips{0};
std::atomic<bool> input_ended{false};

void read_keys() {
    bool is_grip = false;
    for (char key; read(STDIN_FILENO, &key, 1) == 1;) {
        if (key == '\n') {
            (is_grip ? grips : enters)++;
        }
        is_grip = key != '\n' && (is_grip || key == 'g' || key == 'G');
    }
    input_ended = true;
}

bool take(std::atomic<int>& presses) { return presses > 0 && presses-- > 0; }

std::filesystem::path unused_name(const std::filesystem::path& folder) {
    for (int number = 0;; number++) {
        const auto path = folder / ((number < 10 ? "demo_0" : "demo_") + std::to_string(number) + ".csv");
        if (!std::filesystem::exists(path)) {
            return path;
        }
    }
}

// The demonstration under way, and the Hand that is recorded with it.
class Recording {
public:
    explicit Recording(const Options& options) : folder_(options.path) {
        try {
            hand_.emplace(connect_hand(options.address), options.grip_force);
            std::cerr << "Type g and Enter to close or open the Hand.\n";
        } catch (const std::exception& error) {
            std::cerr << "No Hand answers, so no width is recorded: " << error.what() << '\n';
        }
        columns_ = 1 + kJoints + (hand_ ? 1 : 0) + Wrench().size();
    }

    int saved() const { return saved_; }

    bool is_under_way() const { return !rows_.empty(); }

    // The time since the last state that counts [s].
    double idle(const State& state) const { return state.time - last_; }

    void reserve(double seconds) { rows_.reserve(columns_ * (seconds * kRate + 1)); }

    bool is_full() const { return rows_.size() + columns_ > rows_.capacity(); }

    void work_hand() {
        if (hand_ && !hand_->busy() && take(grips)) {
            const bool is_open = !hand_->grasps() && hand_->width() > kWidestOpening / 2;
            hand_->start({hand_->width(), is_open ? 0 : kWidestOpening, is_open});
        }
    }

    // A state that does not count is kept only if one that does comes after it.
    void add(const State& state, bool counts) {
        first_ = rows_.empty() ? state.time : first_;
        rows_.push_back(state.time - first_);
        rows_.insert(rows_.end(), state.position.begin(), state.position.end());
        if (hand_) {
            rows_.push_back(hand_->failure() == nullptr ? hand_->width() : NAN);
        }
        for (std::size_t axis = 0; axis < Wrench().size(); axis++) {
            rows_.push_back(state.wrench ? (*state.wrench)[axis] : NAN);
        }
        if (counts) {
            last_ = state.time;
            counted_ = rows_.size();
        }
    }

    void save() {
        std::vector<double> taken;
        taken.swap(rows_);
        if (taken.empty() || last_ - first_ < kMoment) {
            return;
        }

        taken.resize(counted_);
        const auto path = unused_name(folder_);
        const std::string others = std::string(hand_ ? ",hand_width" : "") + ",ext_fx,ext_fy,ext_fz,ext_tx,ext_ty,ext_tz";
        write_csv(path, "t" + joint_columns("") + others, taken, columns_);
        std::cout << path.string() << ": " << last_ - first_ << " s" << std::endl;
        if (hand_ && hand_->failure() != nullptr) {
            std::cerr << "warning: The Hand failed, so its width is missing from then on: " << hand_->failure() << '\n';
        }
        saved_++;
    }

private:
    std::filesystem::path folder_;
    std::optional<HandDriver> hand_;
    std::vector<double> rows_;
    std::size_t columns_ = 0, counted_ = 0;
    double first_ = 0, last_ = 0;
    int saved_ = 0;
};

void record_guiding(Arm& arm, Recording& recording, const Options& options) {
    std::cerr << "Hold the guiding buttons and move the arm; let go to end a demonstration. Ctrl-C ends the recording.\n";
    arm.watch([&](const State& state) {
        recording.work_hand();
        if (state.guided || recording.is_under_way()) {
            recording.add(state, state.guided);
        }
        if (recording.idle(state) > kMoment) {
            recording.save();
        }
        return !interrupted && recording.saved() < options.count;
    });
}

// Files are written between two spells of control, since the real-time loop may not wait for a disk.
void record_floating(Arm& arm, Recording& recording, const Options& options) {
    while (recording.saved() < options.count) {
        std::cerr << "Hold the arm, and press Enter: it will then float. Enter again ends the demonstration, and Ctrl-C all.\n";
        while (!take(enters)) {
            if (interrupted || (input_ended && enters == 0)) {
                return;
            }
            recording.work_hand();
            std::this_thread::sleep_for(std::chrono::milliseconds(10));
        }

        recording.reserve(kLongest);
        bool ended = false;
        arm.control(kGuided, [&](const State& state) {
            recording.work_hand();
            ended = ended || take(enters) || interrupted || input_ended || recording.is_full();
            if (!ended) {
                recording.add(state, true);
            }
            const auto is_slow = [](double speed) { return std::abs(speed) < kAtRest; };
            const bool rests = std::all_of(state.velocity.begin(), state.velocity.end(), is_slow);
            return Command{{}, ended && (rests || recording.idle(state) > kMoment)};
        });
        recording.save();
    }
}

}  // namespace

Exit record(const Options& options) {
    std::filesystem::create_directories(options.path);
    if (access(options.path.c_str(), W_OK) != 0) {
        throw std::runtime_error(options.path.string() + " cannot be written to. Name another folder.");
    }

    const auto arm = connect(options.address, options.floats);
    Recording recording(options);
    start_quietly(read_keys).detach();
    try {
        (options.floats ? record_floating : record_guiding)(*arm, recording, options);
    } catch (const std::exception&) {
        recording.save();
        throw;
    }
    recording.save();
    if (recording.saved() > 0) {
        return kGood;
    }
    return interrupted ? kInterrupted : kNo;
}

}  // namespace stt_franka
