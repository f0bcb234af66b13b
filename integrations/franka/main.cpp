// stt-franka: records demonstrations from a Franka arm, and runs controllers on it.
#include <algorithm>
#include <charconv>
#include <cmath>
#include <csignal>
#include <iostream>
#include <map>
#include <numeric>
#include <sstream>

#include "commands.hpp"

namespace stt_franka {
namespace {

constexpr double kMostGripForce = 70;  // [N]

constexpr const char* kUsage = R"(Usage:
  stt-franka record ADDRESS FOLDER [--count N] [--zero-torque] [--grip-force N]
  stt-franka run ADDRESS CONTROLLER [--collision-torque NM] [--collision-force N] [--stop-beyond WIDTHS]
                                    [--object NAME=X,Y,Z[,QX,QY,QZ,QW]]... [--grip-force N] [--no-hand]
                                    [--slow TIMES] [--log F.csv] [--yes] [--force]
)";

// NaN unless the whole text is a finite number.
double number(const std::string& text) {
    double value = NAN;
    const char* end = text.data() + text.size();
    return std::from_chars(text.data(), end, value).ptr == end && std::isfinite(value) ? value : NAN;
}

Place place(const std::string& text) {
    const std::size_t equals = text.rfind('=');
    std::vector<double> numbers;
    std::istringstream list(equals == std::string::npos ? "" : text.substr(equals + 1));
    for (std::string cell; std::getline(list >> std::ws, cell, ',');) {
        numbers.push_back(number(cell));
    }
    if ((numbers.size() != 3 && numbers.size() != 7) || std::isnan(std::accumulate(numbers.begin(), numbers.end(), 0.0))) {
        throw std::runtime_error("--object takes NAME=x,y,z or NAME=x,y,z,qx,qy,qz,qw, not '" + text + "'.");
    }
    return {text.substr(0, equals), numbers};
}

double positive(const std::string& name, const std::string& text) {
    const double value = number(text);
    if (!(value > 0)) {
        throw std::runtime_error(name + " takes a number greater than 0, not '" + text + "'.");
    }
    return value;
}

Options parse(const std::vector<std::string>& words) {
    if (words.size() < 3 || (words[0] != "record" && words[0] != "run")) {
        throw std::runtime_error(std::string("Give a command, the robot's address and a path.\n") + kUsage);
    }

    Options options;
    options.address = words[1];
    options.path = words[2];
    using Numbers = std::map<std::string, double*>;
    const bool runs = words[0] == "run";
    const Numbers numbers = runs ? Numbers{{"--collision-torque", &options.collision.torque},
                                           {"--collision-force", &options.collision.force},
                                           {"--stop-beyond", &options.stop_beyond},
                                           {"--slow", &options.slow},
                                           {"--grip-force", &options.grip_force}}
                                 : Numbers{{"--count", &options.count}, {"--grip-force", &options.grip_force}};
    for (std::size_t index = 3; index < words.size(); index++) {
        const std::string word = words[index], name = word.substr(0, word.find('='));
        const auto value = [&] {
            if (name == word && (index + 1 == words.size() || words[index + 1].rfind("--", 0) == 0)) {
                throw std::runtime_error(name + " needs a value.");
            }
            return name == word ? words[++index] : word.substr(name.size() + 1);
        };
        if (runs && word == "--force") {
            options.force = true;
        } else if (runs && word == "--yes") {
            options.ask = false;
        } else if (runs && word == "--no-hand") {
            options.drives_hand = false;
        } else if (!runs && word == "--zero-torque") {
            options.floats = true;
        } else if (runs && name == "--object") {
            options.places.push_back(place(value()));
        } else if (runs && name == "--log") {
            options.log = value();
        } else if (numbers.count(name) > 0) {
            *numbers.at(name) = positive(name, value());
        } else {
            throw std::runtime_error("`stt-franka " + words[0] + "` has no option '" + word + "'.\n" + kUsage);
        }
    }
    if (options.slow < 1) {
        throw std::runtime_error("--slow is 1 or more: 3 takes three times as long. To go faster, use `stt retime`.");
    }
    if (options.grip_force > kMostGripForce) {
        throw std::runtime_error("--grip-force is at most 70, which is what the Hand can keep up.");
    }
    return options;
}

// Without SA_RESTART, so that Ctrl-C also ends the wait for Enter.
void catch_signals() {
    struct sigaction action {};
    action.sa_handler = [](int) { interrupted = true; };
    for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
        sigaction(signal, &action, nullptr);
    }
}

}  // namespace
}  // namespace stt_franka

int main(int count, char** arguments) {
    using namespace stt_franka;
    const std::vector<std::string> words(arguments + 1, arguments + count);
    if (std::count(words.begin(), words.end(), "--help") > 0) {
        std::cout << kUsage;
        return kGood;
    }
    try {
        const Options options = parse(words);
        catch_signals();
        return words[0] == "record" ? record(options) : run(options);
    } catch (const std::exception& error) {
        std::cerr << "error: " << error.what() << '\n';
        return kBadInput;
    }
}
