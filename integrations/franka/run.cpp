// Runs a controller on the arm: the lead-in, the tube, a short hold, and then the robot's own controller again.
#include <algorithm>
#include <iostream>
#include <optional>

#include "prepare.hpp"

namespace stt_franka {
namespace {

constexpr double kHold = 0.5;         // After the end or a stop, before the arm is handed back [s].
constexpr double kStaleAfter = 0.01;  // The robot stops by itself after about twice as long a loss [s].
constexpr int kLogRows = 2000, kLogColumns = 3 + 3 * kJoints;

// One cycle after another, on the real-time thread: nothing here allocates or prints.
class Cycle {
public:
    Cycle(stt_controller* controller, std::optional<Wrench> zero) : controller_(controller), zero_(zero) {}

    Command operator()(const State& state) {
        const double time = state.time - begun_.value_or(state.time), missed = std::max(0.0, time - time_ - 1 / kRate);
        begun_ = begun_.value_or(state.time);
        time_ = time;
        if (interrupted) {
            stt_controller_stop(controller_);
        }

        if (state.wrench && zero_) {
            Wrench wrench;
            std::transform(state.wrench->begin(), state.wrench->end(), zero_->begin(), wrench.begin(), std::minus<>());
            stt_controller_wrench_in(controller_, wrench.data(), STT_FRAME_BASE);
        }

        Command command{};
        stt_controller_step_aged(controller_, time, missed, state.position.data(), state.velocity.data(), command.torque.data());
        command.last = stt_controller_state(controller_) >= STT_RUN_FINISHED;
        return command;
    }

private:
    stt_controller* controller_;
    std::optional<Wrench> zero_;
    std::optional<double> begun_;
    double time_ = 0;
};

const char* sentence(int reason) {
    switch (reason) {
        case STT_STOP_REQUESTED: return "Stopped on request.";
        case STT_STOP_STALE_STATE: return "Stopped: the robot's states came too late.";
        case STT_STOP_INVALID_STATE: return "Stopped: the robot's state was not finite.";
        case STT_STOP_TOO_FAR_OUTSIDE: return "Stopped: the arm was too far outside its tube.";
        case STT_STOP_NO_SIGNAL: return "Stopped at a wait mark: this program gives no signal. Tune without --wait-at.";
        case STT_STOP_TOO_FAST: return "Stopped: a joint passed its speed limit.";
        case STT_STOP_TOO_MUCH_FORCE: return "Stopped: the tool met a force that was not taught.";
        case STT_STOP_NO_WRENCH: return "Stopped: the robot gave no finite estimate of its force.";
        case STT_STOP_SURFACE_NOT_FOUND: return "Stopped: no surface was found where one was taught.";
        case STT_STOP_SURFACE_LOST: return "Stopped: the surface was lost.";
        default: return "Stopped.";
    }
}

// A failure here must not hide how the run ended.
void write_log(const stt_controller* controller, const Options& options) {
    const std::filesystem::path path = options.log.value_or("stt-franka-log.csv");
    const std::string axes = joint_columns(".position") + joint_columns(".velocity") + joint_columns(".command");
    std::vector<double> rows(kLogRows * kLogColumns);
    rows.resize(std::max(0, stt_controller_log(controller, rows.data(), kLogRows)) * kLogColumns);
    try {
        write_csv(path, "t,age,status" + axes, rows, kLogColumns);
        std::cerr << "The last steps are in " << path.string() << ".\n";
    } catch (const std::exception& error) {
        std::cerr << "warning: " << error.what() << '\n';
    }
}

}  // namespace

Exit run(const Options& options) {
    const Controller owned = open(options.path);
    stt_controller* controller = owned.get();
    if (stt_controller_hardware(controller) != 1 && !options.force) {
        std::cerr << "Refused: these gains are for a rigid arm, and can shake a real one. "
            "Tune with --hardware, or add --force.\n";
        return kNo;
    }

    if (options.log) {
        check_writable(*options.log);
    }

    place_objects(controller, options.places);
    require(stt_controller_supervise(controller, kStaleAfter, options.stop_beyond));
    require(stt_controller_end_after(controller, kHold));
    std::optional<HandPlan> plan = plan_hand(options);
    const auto hand = plan ? drive_hand(options) : nullptr;
    const auto arm = connect(options.address, true);
    if (plan) {
        std::cerr << plan->describe() << '\n';
    }
    if (options.ask) {
        std::cerr << "The run will be checked from where the arm stands, which takes some seconds. Then the arm will move to the "
                  << "tube's start, and along it for " << options.slow * stt_controller_duration(controller)
                  << " s. Keep the stop button at hand, and press Enter.\n";
        if (std::string line; !std::getline(std::cin, line) || interrupted) {
            std::cerr << "Nothing was sent.\n";
            return kInterrupted;
        }
    }

    // The lead-in is planned only now, as the arm may have been moved while we waited.
    if (!begin_checked(controller, *arm, options.force)) {
        return kNo;
    }

    const std::optional<Wrench> zero = tare(*arm);
    const char* untared = objection_to(zero);
    if (untared != nullptr && stt_controller_needs_wrench(controller) == 1) {
        std::cerr << "Refused, and nothing was sent. " << untared << '\n';
        return kNo;
    }
    if (plan && !interrupted) {
        plan->prepare(*hand);
    }
    if (interrupted) {
        std::cerr << "Nothing was sent to the arm.\n";
        return kInterrupted;
    }
    if (!begin(controller, *arm)) {
        std::cerr << "warning: The arm has moved since the run was checked, so its lead-in is not the one that was judged.\n";
    }

    require(stt_controller_speed(controller, 1 / options.slow));
    Cycle cycle(controller, untared == nullptr ? zero : std::nullopt);
    try {
        arm->control(options.collision, [&](const State& state) {
            const Command command = cycle(state);
            if (plan) {
                plan->follow(controller, *hand, 1 / options.slow);
            }
            return command;
        });
    } catch (const std::exception& error) {
        write_log(controller, options);
        std::cout << "The robot ended the run: " << error.what() << std::endl;
        return kNo;
    }

    if (plan && (plan->missed_grasp() || hand->failure() != nullptr)) {
        write_log(controller, options);
        std::cout << "Stopped: " << (plan->missed_grasp() ? "the Hand holds nothing where the tube carries something."
                                                          : std::string("the Hand failed: ") + hand->failure()) << std::endl;
        return kNo;
    }

    const int reason = stt_controller_stop_reason(controller);
    const bool finished = stt_controller_state(controller) == STT_RUN_FINISHED;
    if (finished && stt_controller_max_tube_error(controller) <= 1) {
        std::cout << "Finished inside the tube." << std::endl;
        return kGood;
    }
    write_log(controller, options);
    std::cout << (finished ? "The arm left its tube." : sentence(reason)) << std::endl;
    return reason == STT_STOP_REQUESTED ? kInterrupted : kNo;
}

}  // namespace stt_franka
