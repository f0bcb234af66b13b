return SttLfd.Workflows.Application.Run(args);
