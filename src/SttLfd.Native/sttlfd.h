/* The STT-LfD controller: keeps a robot inside a tube learned from demonstrations.
 *
 * Open a file from `stt tune`, then step once a control period. Units are SI. Arrays hold one value for each axis, in the
 * order of the robot's joints. Use a controller from one thread at a time; different controllers are independent.
 * The step functions do not allocate, lock or do I/O. A thread's first call does, so call begin, or any function that
 * only reads, once on the thread that will step.
 * This is not a certified safety function. */
#ifndef STTLFD_H
#define STTLFD_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct stt_controller stt_controller;
typedef struct stt_tube stt_tube;
typedef struct stt_monitor stt_monitor;

/* What a step returns. With 0 or more the command is valid. Below 0 the caller stops the robot. */
enum stt_status {
    STT_STALE_STATE = -2,   /* supervised steps only */
    STT_INVALID_INPUT = -1, /* null, or not finite; every other function fails with this too */
    STT_OK = 0,             /* inside the tube */
    STT_OUTSIDE_FUNNEL = 1, /* inside the tube, with some effort saturated */
    STT_OUTSIDE_TUBE = 2,
    STT_FINISHED = 3, /* past the end, holding the last pose */
    STT_STOPPING = 4,
    STT_STOPPED = 5,
    STT_BLOCKED = 6 /* braking, then holding: an obstacle cannot be avoided. It lasts until begin or reset */
};

enum stt_command { STT_COMMAND_EFFORT = 0, STT_COMMAND_VELOCITY = 1, STT_COMMAND_POSITION = 2 };

enum stt_stop_reason {
    STT_STOP_NONE = 0,
    STT_STOP_REQUESTED = 1,
    STT_STOP_STALE_STATE = 2,
    STT_STOP_INVALID_STATE = 3,
    STT_STOP_TOO_FAR_OUTSIDE = 4,
    STT_STOP_TOO_FAST = 5,
    STT_STOP_BLOCKED = 6,
    STT_STOP_NO_SIGNAL = 8,
    STT_STOP_TOO_MUCH_FORCE = 10,
    STT_STOP_NO_WRENCH = 11, /* missing, too old or not finite */
    STT_STOP_SURFACE_NOT_FOUND = 12,
    STT_STOP_SURFACE_LOST = 13
};

enum stt_verdict { STT_CERTIFIED = 0, STT_SIMULATED = 1, STT_INFEASIBLE = 2 };

/* How far a supervised run has come. From STT_RUN_FINISHED on it is over. */
enum stt_run_state {
    STT_RUN_NOT_STARTED = 0,
    STT_RUN_LEAD_IN = 1,
    STT_RUN_RUNNING = 2,
    STT_RUN_PAUSED = 3,
    STT_RUN_AWAITING_SIGNAL = 4,
    STT_RUN_HOLDING = 5,
    STT_RUN_STOPPING = 6,
    STT_RUN_FINISHED = 7, /* after the whole tube and the hold; the robot may have left the tube on the way */
    STT_RUN_STOPPED = 8   /* after a stop and its hold, or when steps have failed for stale_after seconds */
};

enum stt_frame { STT_FRAME_TUBE = 0, STT_FRAME_BASE = 1, STT_FRAME_TOOL = 2 };

enum stt_wait { STT_WAIT_NONE = 0, STT_WAIT_FOR_SIGNAL = 1, STT_WAIT_TIMED_OUT = 2 };

/* Bits: the tube's clock is slowing or stands; the tube has moved aside. */
enum stt_yielding { STT_WAITING = 1, STT_GIVING_WAY = 2 };

/* Every point within radius of an axis-aligned box, so a sphere has no half-extents. It lies in a base's plane (z is not
 * used), in an arm's base frame, or in the axes of a robot that has no model. */
typedef struct stt_obstacle {
    double center[3];
    double velocity[3];
    double half_extents[3];
    double radius;
} stt_obstacle;

/* The library's version, such as "0.1.0". */
const char *stt_version(void);

/* Why this thread's last failed call failed, in UTF-8. Never null; valid until the thread's next failure. */
const char *stt_last_error(void);

/* 0, or < 0 with *out set to null. */
int stt_controller_open(const char *path, stt_controller **out);

/* The same from the bytes of such a file, which are not needed after the call. */
int stt_controller_open_memory(const void *data, size_t size, stt_controller **out);

/* Null is allowed. */
void stt_controller_close(stt_controller *c);

/* As just opened: full speed, and no lead-in, stop, supervision, avoidance or learned load. If an object has a pose that no
 * run was planned for, it plans for it, which allocates. If that is refused it fails, and steps only hold the robot. */
int stt_controller_reset(stt_controller *c);

/* Optional: plans a lead-in from this state to the tube's start, ends a stop, and counts t from 0 again. Supervision and
 * avoidance stay on; the log and the reason for a stop are cleared. It allocates. */
int stt_controller_begin(stt_controller *c, const double *x, const double *v);

/* After begin: judges that run, from where the robot stands, as `stt check --from` does, and gives an stt_verdict. It is never
 * STT_CERTIFIED with avoidance on, a speed below 1, or a load learned since open or reset. It allocates, starts threads and takes
 * seconds. So call begin again with a fresh state before the first step: it keeps the judged run if the robot has not moved. */
int stt_controller_check(stt_controller *c);

/* The reasons that check found not to drive a real robot, one to a line; "" if there are none. Null if the run that is begun now
 * has not been checked, as after a begin from another place. Valid until the next check or close. */
const char *stt_controller_objections(const stt_controller *c);

/* One cycle, at t seconds into the run. Writes effort without any gravity term, or the velocity or position if the
 * controller was tuned for that. On a negative status the run has not moved on, and it writes only the effort that has been
 * carrying the load (zero at first, and without a taught force), or zero velocity, or the last position (nothing before there
 * is one). A servo with an acceleration limit slows down to that, by one period in each call. */
int stt_controller_step(stt_controller *c, double t, const double *x, const double *v, double *effort);

/* Asks the next steps to brake and hold, until begin or reset, whatever t they are given. It only sets a flag, so any thread
 * or a signal handler may call it. */
int stt_controller_stop(stt_controller *c);

/* The speed override: a fraction of the taught pace from 0 to 1, reached smoothly along the tube. 0 pauses, and keeps the
 * channels and the learned load; steps go on giving STT_OK. It outlasts begin, ends no stop, and does not allocate. */
int stt_controller_speed(stt_controller *c, double fraction);

/* An stt_wait: whether the run slows for or stands at a mark of `stt tune --wait-at`, or has timed out at one. */
int stt_controller_waiting(const stt_controller *c);

/* Lets the run pass the mark that it waits for, and gives 1. If it waits for none, gives 0, and the signal is not kept. */
int stt_controller_signal(stt_controller *c);

/* Turns avoidance on, for up to `capacity` obstacles. It allocates. The base, or the arm's tool, counts as a point and keeps
 * `clearance` from every obstacle. The tube moves aside by up to `give_way` on each axis: 0 only waits, and a negative number
 * takes the robot's default. The run is blocked when it has been kept from going on for `patience` seconds, or has been given
 * no obstacles, not even an empty list, for `stale_after` seconds. Either may be INFINITY. */
int stt_controller_avoid(stt_controller *c, int capacity, double clearance, double give_way, double patience, double stale_after);

/* Replaces the obstacles with these, as they are at the next step; until the next call each keeps its velocity. It does not
 * allocate. If it fails (not finite, a negative size, too many, avoidance off), the robot stops, as STT_BLOCKED. */
int stt_controller_obstacles(stt_controller *c, const stt_obstacle *obstacles, int count);

/* Says where an object of `stt learn --object` is: x, y, z, qx, qy, qz, qw in the tube's frame. A plane uses x, y and the yaw.
 * Before begin and the first step, or after reset, it plans the motion anew. That allocates, and takes about a tenth of a second.
 * During a run it does not allocate: the approach follows by up to 0.1 m and 0.5 rad, until the object's last grasp or release.
 * A grasp waits for that. While the gripper holds what it took at the object, the pose is passed over.
 * After a run's end, or any stop, it keeps the pose for the next begin or reset, which plans for it. Places outlast both.
 * So to move several objects with one plan before a first run, call stop, give the poses, and then begin or reset.
 * It fails, and changes nothing, for an unknown name, a pose that is not finite, too far or out of reach, or while avoiding. */
int stt_controller_object(stt_controller *c, const char *name, const double pose[7]);

/* The same with `count` numbers: those seven; x, y, z; or in a plane x, y and perhaps the yaw. With no orientation the object
 * keeps the last one that it had. */
int stt_controller_object_at(stt_controller *c, const char *name, const double *pose, int count);

/* Takes the measured distance between the fingers, and gives an stt_grasp. If they hold nothing where the tube carries
 * something, the run stops as by stt_controller_stop. It does not allocate. */
enum stt_grasp { STT_GRASP_OK = 0, STT_GRASP_MISSED = 1 /* until begin or reset */ };
int stt_controller_gripper(stt_controller *c, double width);

/* The measured wrench that the tool exerts on its surroundings, in the tube's frame: force, then torque, free of the sensor's
 * offset. Give it before each step. It does not allocate. A run that keeps or limits a force stops when the wrench is not
 * finite, or older than 20 ms and 3 periods. Any other controller does not use it. */
int stt_controller_wrench(stt_controller *c, const double wrench[6]);

/* The same along the axes of an stt_frame. */
int stt_controller_wrench_in(stt_controller *c, const double wrench[6], int frame);

/* 1 if steps fail, and nothing moves, until a wrench is given. */
int stt_controller_needs_wrench(const stt_controller *c);

/* The stt_yielding bits of the last step. */
int stt_controller_yielding(const stt_controller *c);

/* 1 once a stop, for whatever cause, has brought the reference to rest; else 0. The robot may trail it. */
int stt_controller_stopped(const stt_controller *c);

/* What the file holds. The axes are the joints, also where the tube is the tool's.
 * For null these give a negative number or null. */
int stt_controller_axes(const stt_controller *c);
const char *stt_controller_axis_name(const stt_controller *c, int axis); /* valid until close */
double stt_controller_duration(const stt_controller *c);                 /* seconds, or INFINITY: all cycles and any lead-in */
double stt_controller_lead_in(const stt_controller *c);                  /* seconds; 0 before begin */
double stt_controller_rate(const stt_controller *c);                     /* the control rate that it was tuned for, Hz */
int stt_controller_command(const stt_controller *c);                     /* an stt_command */

/* 1 if the gains suit a real arm, as they do unless tuned with --rigid or made stiffer by hand. Else 0, for null too: then do
 * not drive a real arm that takes efforts. */
int stt_controller_hardware(const stt_controller *c);

/* 1 if it was tuned for a Franka Research 3, by the arm's geometry and limits. Else 0, for a Panda and for null too. */
int stt_controller_is_fr3(const stt_controller *c);

/* Writes how each axis was converted from its recordings: position = scale * recorded + offset. A robot that takes positions
 * in the recordings' unit gets (command - offset) / scale, and velocities command / scale. It allocates. */
int stt_controller_recorded_units(const stt_controller *c, double *scale, double *offset);

/* Channels, such as a gripper's. The values are those at the tube's time in the last step. */
int stt_controller_channels(const stt_controller *c);
const char *stt_controller_channel_name(const stt_controller *c, int channel);
int stt_controller_channel_values(const stt_controller *c, double *values);

/* Turns supervision on: the run ends when a state is older than stale_after seconds, not finite, faster than the
 * speed limit by over 5 % and the sensor's noise, or more than stop_beyond half-widths from the centre. Plain steps then count
 * as having a fresh state. It allocates. */
int stt_controller_supervise(stt_controller *c, double stale_after, double stop_beyond);

/* After supervise: the run is over when the pose has been held for `hold` seconds after the tube or a stop. Without this it
 * holds for ever. A robot that is outside its tube after the hold, or has been for five times the run's duration, is braked
 * first. It outlasts begin. */
int stt_controller_end_after(stt_controller *c, double hold);

/* An stt_run_state. It fails without supervision. */
int stt_controller_state(const stt_controller *c);

/* The largest measured distance from the centre in a supervised run, in half-widths: above 1 the robot left its tube. NaN
 * without supervision, and for null. */
double stt_controller_max_tube_error(const stt_controller *c);

/* A supervised step with a state measured `age` seconds ago. Call it every period, whether or not a new state has come. */
int stt_controller_step_aged(stt_controller *c, double t, double age, const double *x, const double *v, double *effort);

/* An stt_stop_reason; without supervision, only those of contact. */
int stt_controller_stop_reason(const stt_controller *c);

/* Copies up to `capacity` of the last 2000 supervised steps, oldest first, and returns how many. A row is 3 + 3 * axes
 * numbers: t, age, status, x, v, command. */
int stt_controller_log(const stt_controller *c, double *rows, int capacity);

/* A tube, from a file of `stt learn` or from a controller's. It never changes, so any threads may share it. Its axes are its
 * own, in the order of its file: for a tube of the tool they are not the joints. */
int stt_tube_open(const char *path, stt_tube **out);
int stt_tube_open_memory(const void *data, size_t size, stt_tube **out);
void stt_tube_close(stt_tube *tube);
int stt_tube_axes(const stt_tube *tube);
int stt_tube_channels(const stt_tube *tube);
const char *stt_tube_axis_name(const stt_tube *tube, int axis); /* valid until close */
const char *stt_tube_channel_name(const stt_tube *tube, int channel);
double stt_tube_duration(const stt_tube *tube);

/* Gives the size of the tube's own file in bytes, and copies it if `capacity` is enough. `data` may be null. */
int stt_tube_file(const stt_tube *tube, void *data, int capacity);

/* Writes a row for each of `count` times to each array that is not null. Before its start and after its end the tube stands
 * still. It fails for a time that is NaN. */
int stt_tube_sample(
    const stt_tube *tube, const double *times, size_t count, double *center, double *half_width, double *channels);

/* Where one position is in a tube. */
typedef struct stt_reading {
    double error;     /* the largest distance from the centre, in half-widths: 1 is the wall */
    double excess;    /* how far beyond the wall on that axis; negative inside */
    double tube_time; /* the time of the tube with which it was compared */
    int axis;
} stt_reading;

/* Watches a live run of any controller, such as a learned policy, against a tube. The tube may be closed before it. */
int stt_monitor_open(const stt_tube *tube, stt_monitor **out);
void stt_monitor_close(stt_monitor *m);

/* Compares a position with the tube at t seconds. It gives STT_OK, STT_OUTSIDE_TUBE, or STT_INVALID_INPUT for a position that
 * is null or not finite. `reading` may be null. It does not allocate. */
int stt_monitor_check(stt_monitor *m, double t, const double *x, stt_reading *reading);

/* The same for the next position of a run at any pace. The run must begin at the tube's start and pass through it in order. */
int stt_monitor_follow(stt_monitor *m, const double *x, stt_reading *reading);

/* 1 once the run that it follows has passed through the tube, and been inside at its end; else 0, for null too. */
int stt_monitor_finished(const stt_monitor *m);

/* Expects the tube's start again. */
int stt_monitor_reset(stt_monitor *m);

#ifdef __cplusplus
}
#endif

#endif
