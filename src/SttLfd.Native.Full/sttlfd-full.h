/* The whole of STT-LfD: all of sttlfd.h, and every command of stt, run in your process on data in memory.
 * Link libsttlfd-full in place of libsttlfd. A robot that only steps needs only the small one.
 *
 * A job is one run of one command. Open it, give it its inputs under names of your choice, and start it with the words of a
 * command line, in which those names stand for files. Every other name is a file on disk.
 * Use a job from one thread at a time, but for cancel. Different jobs are independent. All of them allocate, and a garbage
 * collection pauses every controller in the process: run no job while a robot moves.
 * Texts are UTF-8. A function fails with a negative number or null, and stt_last_error says why. */
#ifndef STTLFD_FULL_H
#define STTLFD_FULL_H

#include "sttlfd.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct stt_job stt_job;

/* How a command ends: stt's exit codes. */
enum stt_exit {
    STT_EXIT_GOOD = 0,
    STT_EXIT_NO = 1, /* done, and the answer is no: outside the tube, infeasible, no way round */
    STT_EXIT_BAD_INPUT = 2,
    STT_EXIT_FAULT = 70,
    STT_EXIT_INTERRUPTED = 130,
    STT_EXIT_NOT_YET = 256
};

/* Your own robot for `simulate`: moves x and v on by `period` seconds from time t, with the command held. Effort is net of
 * gravity compensation. A run begins with t = 0, and runs never overlap. It is called on a thread of the library's, and may be
 * called again by stt_job_report. Anything but 0 ends the job. */
typedef int (*stt_plant)(void *user, double t, double period, int axes, double *x, double *v, const double *command);

/* Every command with its options, as JSON: {name: {"description", "options": [{"name", "value", "description", "kind"}]}}.
 * A kind is "flag", "single" or "repeated". */
const char *stt_commands(void);

/* From now on, all texts of this library but those of stt_main name options and commands as Python does: rate=20 and
 * sttlfd.tune, in place of --rate 20 and `stt tune`. */
int stt_use_python_names(void);

/* Runs a command line as stt does, on this process's standard streams and signals, and gives its exit code. */
int stt_main(int count, const char *const *words);

int stt_job_open(stt_job **out);

/* Cancels the job and waits for its end. Null is allowed. */
void stt_job_close(stt_job *job);

/* Before the start. All data is copied. */

/* A tube, a controller or a URDF. */
int stt_job_file(stt_job *job, const char *name, const void *data, size_t size);

/* An array of the recording `name`, last index fastest; as a rule [sample, axis]. A recording is read as an NPY file is, if it
 * has one array and `signal` is null; or else as an NPZ file of arrays with those names. `axes` is null, or names the last
 * dimension. */
int stt_job_array(
    stt_job *job, const char *name, const char *signal, const double *values, const size_t *shape, int dimensions,
    const char *const *axes);

/* A demonstration that a finished job, such as `convert`, has read, with its units and frames. */
int stt_job_demonstration(stt_job *job, const char *name, const stt_job *from, int index);

/* Keeps the output file of this name, or all in the folder of this name, off the disk. */
int stt_job_keep(stt_job *job, const char *name);

int stt_job_plant(stt_job *job, stt_plant plant, void *user);

/* Starts the command, such as {"learn", "a", "b", "--rate", "100", "-o", "tube", "--json"}, on another thread. `run` and
 * `record` also take Ctrl-C, SIGTERM and SIGHUP for as long as they last, so that the robot is stopped and nothing is lost. */
int stt_job_start(stt_job *job, int count, const char *const *words);

/* Waits for up to this long, which may be INFINITY, and gives an stt_exit. */
int stt_job_wait(stt_job *job, double seconds);

/* Asks the job to end, as Ctrl-C does. Any thread may call it, but no signal handler. */
int stt_job_cancel(stt_job *job);

/* Opens a tube that a finished job has written, far more quickly than from its file. It outlives the job.
 * "simulated" is the one that a run followed, with its axes in the robot's order. */
int stt_job_tube(const stt_job *job, const char *name, stt_tube **out);

/* What these five give is valid until the next of them is called on the job, or it is closed. */

/* At any time, as JSON: {"work", "progress" (0 to 1), "warnings", "notes", "error"}. */
const char *stt_job_state(stt_job *job);

/* Once it has ended with STT_EXIT_GOOD or STT_EXIT_NO: what stt would have printed, which with --json is JSON. */
const char *stt_job_result(stt_job *job);

/* The command's report as an HTML page. For a job that has none, even one never started: that of its first stt_job_file, a
 * tube or a controller. */
const char *stt_job_report(stt_job *job);

/* A file that was kept. */
const void *stt_job_output(stt_job *job, const char *name, size_t *size);

/* A table, row by row. Of demonstration N that was read: "times/N" and "values/N". Of the first simulated run, a row a step:
 * "times", "position", "velocity", "effort"; and in the tube's axes "tracked", "center", "half_width", with "tube_times". */
const double *stt_job_values(stt_job *job, const char *name, size_t *rows, size_t *columns);

#ifdef __cplusplus
}
#endif

#endif
