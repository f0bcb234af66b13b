// Stands in for libfranka: the "address" is a local socket, on which the tests' simulator plays the arm in lock step.
//
// We send 10 doubles (what we are doing, the collision thresholds, the torques) and get 22 (time, guided, positions, velocities,
// the wrench).
//
// There is a Hand if the file "hand" holds the width of the object between its fingers; with a negative one it fails to grasp.
// It starts half open, takes 50 ms of real time for a move, and lists its moves in "hand.log".
#include <sys/socket.h>
#include <sys/un.h>

#include <atomic>
#include <cerrno>
#include <chrono>
#include <fstream>
#include <stdexcept>
#include <thread>

#include "arm.hpp"

namespace stt_franka {
namespace {

class SocketArm : public Arm {
public:
    explicit SocketArm(const std::string& path) : socket_(socket(AF_UNIX, SOCK_STREAM, 0)) {
        sockaddr_un address{};
        address.sun_family = AF_UNIX;
        path.copy(address.sun_path, sizeof address.sun_path - 1);
        if (::connect(socket_, reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0) {
            throw std::runtime_error("No arm at " + path + ".");
        }
    }

    void watch(const std::function<bool(const State&)>& callback) override {
        while (callback(exchange({kWatching, {}, {}}))) {
        }
    }

    void control(const Collision& collision, const std::function<Command(const State&)>& callback) override {
        Command command = callback(exchange({kWatching, {}, {}}));
        while (!command.last) {
            command = callback(exchange({kCommanding, collision, command.torque}));
        }
    }

private:
    static constexpr double kWatching = 0, kCommanding = 1;

    struct Request {
        double kind;
        Collision collision;
        Joints torque;
    };

    State exchange(const Request& request) {
        struct {
            double time, guided;
            Joints position, velocity;
            Wrench wrench;
        } answer;
        send(socket_, &request, sizeof request, MSG_NOSIGNAL);
        ssize_t got;
        do {
            got = recv(socket_, &answer, sizeof answer, MSG_WAITALL);
        } while (got < 0 && errno == EINTR);
        if (got != sizeof answer) {
            throw std::runtime_error("reflex");
        }
        return {answer.time, answer.position, answer.velocity, answer.guided != 0,
                answer.wrench == Wrench{} ? std::nullopt : std::optional(answer.wrench)};
    }

    int socket_;
};

class FileHand : public Hand {
public:
    FileHand() {
        if (!(std::ifstream("hand") >> object_)) {
            throw std::runtime_error("Connection refused");
        }
    }

    HandState read() override { return {width_, grasps_}; }

    void move(double width) override { act("move", width, width, false); }

    void grasp(double force) override {
        if (object_ < 0) {
            throw std::runtime_error("Command failed!");
        }
        act("grasp", force, object_, true);
    }

private:
    void act(const char* name, double figure, double width, bool grasps) {
        std::this_thread::sleep_for(std::chrono::milliseconds(50));
        width_ = width;
        grasps_ = grasps;
        std::ofstream("hand.log", std::ios::app) << name << ' ' << figure << '\n';
    }

    double object_ = 0;
    std::atomic<double> width_{0.05};
    std::atomic<bool> grasps_{false};
};

}  // namespace

std::unique_ptr<Hand> connect_hand(const std::string&) { return std::make_unique<FileHand>(); }

std::unique_ptr<Arm> connect(const std::string& address, bool) { return std::make_unique<SocketArm>(address); }

}  // namespace stt_franka
