// What is done before the arm moves.
#pragma once

#include <sttlfd.h>

#include "commands.hpp"
#include "hand.hpp"

namespace stt_franka {

using Controller = std::unique_ptr<stt_controller, decltype(&stt_controller_close)>;

void require(int status);

Controller open(const std::filesystem::path& path);

// An object that is given no orientation keeps its own.
void place_objects(stt_controller* controller, const std::vector<Place>& places);

std::optional<HandPlan> plan_hand(const Options& options);

std::unique_ptr<HandDriver> drive_hand(const Options& options);

// The mean of the robot's estimate while the arm stands free; null if it has none, as near a singular pose.
std::optional<Wrench> tare(Arm& arm);

// Why a controller that needs the wrench cannot take this for its zero; null if it can.
const char* objection_to(const std::optional<Wrench>& zero);

// Finds out before the arm moves, and not after.
void check_writable(const std::filesystem::path& path);

// Begins the run from where the arm stands. True if that is the run which was judged.
bool begin(stt_controller* controller, Arm& arm);

// Begins the run from where the arm stands, and judges it. An arm that has moved during the check is judged once more.
bool begin_checked(stt_controller* controller, Arm& arm, bool force);

}  // namespace stt_franka
