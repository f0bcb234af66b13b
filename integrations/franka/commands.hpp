// The program's two jobs.
#pragma once

#include <atomic>
#include <filesystem>
#include <optional>
#include <stdexcept>
#include <vector>

#include "arm.hpp"

namespace stt_franka {

enum Exit { kGood = 0, kNo = 1, kBadInput = 2, kInterrupted = 130 };

// Where an object of the tube is: x, y, z, and perhaps qx, qy, qz, qw.
struct Place {
    std::string name;
    std::vector<double> numbers;
};

struct Options {
    std::string address;
    std::filesystem::path path;
    std::optional<std::filesystem::path> log;
    Collision collision;
    double stop_beyond = 3;  // [half-widths]
    double count = 1e9;
    double slow = 1;
    double grip_force = 30;  // [N]
    std::vector<Place> places;
    bool drives_hand = true;
    bool floats = false;
    bool force = false;
    bool ask = true;
};

// Set by Ctrl-C.
inline std::atomic<bool> interrupted{false};

Exit record(const Options& options);

Exit run(const Options& options);

// A comma and a name for each joint, each ending in the suffix.
std::string joint_columns(const std::string& suffix);

// Writes the file whole or not at all, with numbers that read back exactly.
void write_csv(const std::filesystem::path& path, const std::string& header, const std::vector<double>& values,
               std::size_t columns);

}  // namespace stt_franka
