#include "prepare.hpp"

#include <unistd.h>

#include <cmath>
#include <iostream>

namespace stt_franka {
namespace {

constexpr int kTareStates = 250;  // The estimate of the wrench is averaged over this many, with the arm standing free.
constexpr double kMostTare = 10;  // It is off by a few newtons. With more, the arm touches something [N].

}  // namespace

void require(int status) {
    if (status < 0) {
        throw std::runtime_error(stt_last_error());
    }
}

Controller open(const std::filesystem::path& path) {
    stt_controller* opened = nullptr;
    require(stt_controller_open(path.c_str(), &opened));
    Controller controller(opened, stt_controller_close);
    if (stt_controller_is_fr3(opened) != 1) {
        throw std::runtime_error(path.string() + " was tuned for another robot than an FR3. Tune it with --robot fr3.");
    }
    if (stt_controller_command(opened) != STT_COMMAND_EFFORT || stt_controller_rate(opened) != kRate) {
        throw std::runtime_error(path.string() + " does not give torques at 1 kHz. Tune its tube with --robot fr3.");
    }
    return controller;
}

void place_objects(stt_controller* controller, const std::vector<Place>& places) {
    // A stopped controller only keeps the poses, and the reset plans for all of them at once.
    require(stt_controller_stop(controller));
    for (const Place& place : places) {
        require(stt_controller_object_at(controller, place.name.c_str(), place.numbers.data(), place.numbers.size()));
    }
    require(stt_controller_reset(controller));
}

std::optional<HandPlan> plan_hand(const Options& options) {
    stt_tube* opened = nullptr;
    require(stt_tube_open(options.path.c_str(), &opened));
    const std::unique_ptr<stt_tube, decltype(&stt_tube_close)> tube(opened, stt_tube_close);
    return options.drives_hand ? HandPlan::of(opened) : std::nullopt;
}

std::unique_ptr<HandDriver> drive_hand(const Options& options) {
    try {
        return std::make_unique<HandDriver>(connect_hand(options.address), options.grip_force);
    } catch (const std::exception& error) {
        throw std::runtime_error(std::string("The tube has a gripper, but no Hand answers (") + error.what()
                                 + "). To run the arm alone, add --no-hand.");
    }
}

std::optional<Wrench> tare(Arm& arm) {
    Wrench sum{};
    int states = 0;
    bool is_whole = true;
    arm.watch([&](const State& state) {
        is_whole = state.wrench.has_value();
        for (std::size_t axis = 0; is_whole && axis < sum.size(); axis++) {
            sum[axis] += (*state.wrench)[axis] / kTareStates;
        }
        return is_whole && ++states < kTareStates;
    });
    return is_whole ? std::optional(sum) : std::nullopt;
}

const char* objection_to(const std::optional<Wrench>& zero) {
    if (!zero) {
        return "The robot gives no estimate of its force here, so its zero is not known. Move the arm out of its singular pose.";
    }
    if (!(std::hypot((*zero)[0], (*zero)[1], (*zero)[2]) <= kMostTare)) {
        return "The robot feels more than 10 N before the run. Free the tool, and set the end effector's load in Desk.";
    }
    return nullptr;
}

void check_writable(const std::filesystem::path& path) {
    const std::filesystem::path folder = path.has_parent_path() ? path.parent_path() : ".";
    if (!path.has_filename() || is_directory(path) || !is_directory(folder) || access(folder.c_str(), W_OK) != 0) {
        throw std::runtime_error("'" + path.string() + "' cannot be written. Name another file with --log.");
    }
}

bool begin(stt_controller* controller, Arm& arm) {
    arm.watch([&](const State& state) {
        require(stt_controller_begin(controller, state.position.data(), state.velocity.data()));
        return false;
    });
    return stt_controller_objections(controller) != nullptr;
}

bool begin_checked(stt_controller* controller, Arm& arm, bool force) {
    begin(controller, arm);
    for (int round = 0; round < 2 && !interrupted; round++) {
        const int verdict = stt_controller_check(controller);
        require(verdict);
        if (const std::string objections = stt_controller_objections(controller); !objections.empty()) {
            std::cerr << (force ? "Forced:\n" : "Refused, and nothing was sent. --force overrules this.\n") << objections << '\n';
            if (!force) {
                return false;
            }
        }
        if (begin(controller, arm)) {
            constexpr const char* kWords[] = {"certified", "simulated", "infeasible"};
            std::cerr << "From where the arm stands, the verdict is '" << kWords[verdict] << "'.\n";
            return true;
        }
    }
    return true;
}

}  // namespace stt_franka
