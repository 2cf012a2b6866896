export const HELP = `Usage: tickless run MODEL [flags]        estimate the model's metrics
       tickless check MODEL [flags]      see whether the model is fit to be trusted
       tickless optimize MODEL [flags]   find the best combination of parameters
       tickless app MODEL [--out FILE]   watch, change and compare the model in a browser
       tickless trace MODEL --out FILE   record one replication, for Perfetto
       tickless worker MODEL --redis URL run replications for other machines
       tickless fit FILE --column NAME   fit a model's input to a CSV or xlsx file

MODEL is a JavaScript or TypeScript file whose default export comes from defineModel().

run, check, optimize and trace:
  --set NAME=VALUE        change a parameter; can be repeated
  --seed S                a whole number (default 1)
  --warm-up T             in place of the model's warm-up
  --duration T            in place of the model's duration; can be Infinity

run, optimize and trace:
  --debug                 warn of forgotten timeouts and units, and stop a model that spins
                          (check always does)

run, check and optimize:
  --replications N        for each scenario (default 20); optimize: before any is dropped
  --metrics A,B           show only these metrics; JSON and CSV keep all
  --time-limit SECONDS    fail a replication that takes longer
  --workers W             threads (default: one for each core; 0 for none)
  --json                  print the results as JSON, not as a table
  --strict                exit with code 1 if there is a warning
  --report FILE.html      write a page with the results and their pictures

run and optimize:
  --sweep NAME=VALUES     try each of 2..4, 0.5..2:0.25 or a,b,c; repeat it for combinations
  --max-replications N    the most for one scenario (run: 1000, where --precision gives up)
  --redis [URL]           use a cluster; with no URL, TICKLESS_REDIS_URL or REDIS_URL gives it

run:
  --scenarios FILE.csv    a row for each scenario, a column for each parameter, and "name"
  --precision METRIC=5%   add replications until the interval is this narrow; can be repeated
                          (check: say how many that takes; default 5%)
  --replay N              run replication N alone
  --csv FILE              write a row for each replication
  --log FILE.csv          write the rows that the model logs

optimize:
  --minimize NAME         the goal, a metric or a swept parameter; or --maximize NAME
  --require "NAME>=X"     what the best must meet, with >= or <=; can be repeated
  --tolerance NAME=X      the difference too small to matter (default: 0.5% of the bound or the
                          best value, and at least 1/20 of the standard deviation)
  --confidence C          of the guarantee (default 0.95)
  --budget N              the most replications in all (default 50000). Up to 500 combinations
                          are all tried, and more are searched

app:
  --out FILE.html         write the page, as one file that needs no network
  --port N                or serve it to this machine, and rebuild it when a file changes
                          (default 8000, or a free one)

trace:
  --out FILE              where to write, in the Chrome Trace Event format
  --text                  write a readable log instead; without --out, print it
  --csv FILE              write a row for each thing that happens instead
  --replay N              which replication (default 1)
  --from T, --to T        record only this stretch of model time

worker:
  --workers W, --redis [URL]   as above

fit:
  --column NAME           numbers or durations give distributions, and timestamps a rota
  --until NAME            fit the time from --column to this one
  --date NAME             the column of dates, where those two hold only times of day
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
