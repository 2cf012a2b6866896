export const HELP = `Usage: tickless run MODEL [flags]        estimate the model's metrics
       tickless trace MODEL --out FILE   record one replication, for Perfetto
       tickless worker MODEL --redis URL run replications for other machines
       tickless fit FILE --column NAME   fit a model's input to a CSV or xlsx file

MODEL is a JavaScript or TypeScript file whose default export comes from defineModel().

run and trace:
  --set NAME=VALUE        change a parameter; can be repeated
  --seed S                a whole number (default 1)
  --replay N              run replication N alone (trace: default 1)
  --debug                 warn of forgotten timeouts and units, and stop a model that spins

run:
  --scenarios FILE.csv    a row for each scenario, a column for each parameter, and "name"
  --replications N        for each scenario (default 20)
  --precision METRIC=5%   add replications until the interval is this narrow; can be repeated
  --max-replications N    where --precision gives up (default 1000)
  --time-limit SECONDS    fail a replication that takes longer
  --json                  print the results as JSON, not as a table
  --strict                exit with code 1 if there is a warning
  --csv FILE              write a row for each replication
  --report FILE.html      write a page with the results and their pictures

trace:
  --out FILE              where to write, in the Chrome Trace Event format
  --text                  write a readable log instead; without --out, print it
  --from T, --to T        record only this stretch of model time

run and worker:
  --workers W             threads (default: one for each core; run: 0 for none)
  --redis [URL]           use a cluster; with no URL, TICKLESS_REDIS_URL or REDIS_URL gives it

fit:
  --column NAME           numbers or durations give distributions, and timestamps a rota
  --until NAME            fit the time from --column to this one
  --unit UNIT             of fitted times: seconds, minutes (default), hours or days
  --by hour|weekday       a rate for each hour of the day, or of the week
  --time-zone ZONE        such as Europe/London, for real times across a change of the clocks
  --out FILE.csv          write the rota, for readRota
  --json                  print the fits or the rota as JSON
  --report FILE.html      write a page that draws them
  --date-order dmy|mdy|ymd, --sheet NAME, --decimal MARK, --encoding NAME
                          for a file that does not show these itself

  --help, --version

Exit code: 0 if all went well, 1 if a replication or the run failed, 2 for a wrong command,
130 after Ctrl-C.`;
