#!/usr/bin/env bash
# Times reqlog trace and reqlog top against zcat and grep, on 1 GB of generated log.
#
#   benchmarks/cli-speed.sh [FORMAT...]
#
# The gigabyte is shared between the formats: app, app-json, stderr, csvlog, jsonlog, slow, general, pgbench.
# By default they are app and stderr. MEGABYTES and RUNS change the size and the number of runs; the median counts.
# ENVELOPE=cri or ENVELOPE=docker wraps each line as a container's runtime does, and TAG=off leaves the comments out.
# The jar is built first, unless JAR names one. BASELINE names another jar, which takes turns with it on the same logs.
set -euo pipefail
export LC_ALL=C

root=$(cd "$(dirname "$0")/.." && pwd)
megabytes=${MEGABYTES:-1000}
runs=${RUNS:-5}
formats=("$@")
[ $# -gt 0 ] || formats=(app stderr)
for format in "${formats[@]}"; do
  case $format in
    app | app-json | stderr | csvlog | jsonlog | slow | general | pgbench) ;;
    *) echo "$format is not one of: app, app-json, stderr, csvlog, jsonlog, slow, general, pgbench" >&2; exit 2 ;;
  esac
done

case ${ENVELOPE:-} in
  '' | cri | docker) ;;
  *) echo "ENVELOPE=$ENVELOPE is not one of: cri, docker" >&2; exit 2 ;;
esac

jar=${JAR:-$root/cli/target/reqlog.jar}
[ -n "${JAR:-}" ] || (cd "$root" && mvn -B -ntp -q -pl cli -am package -DskipTests >&2)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Both are in every file. The second waits for a lock whose holder the server names only by its pid.
plain=PlainRequestToTrace00
waiter=WaitingRequestToTrace

# Requests of four statements over 200 shapes and 20 connections; every hundredth has a loop of 20 more.
# As from pgbench, they are three short statements with their values in the text, so that no text comes twice.
generate() {
  awk -v format="$1" -v limit="$2" -v plain=$plain -v waiter=$waiter -v envelope="${ENVELOPE:-}" -v tagging="${TAG:-}" '
    function put(text,    lines, count, i) {
      if (envelope != "" && (count = split(text, lines, "\n")) > 1) {
        for (i = 1; i <= count; i++) put(lines[i])
        return
      }
      if (envelope == "cri") text = "2026-03-31T" clock "000000Z stdout F " text
      if (envelope == "docker") {
        gsub(/"/, "\\\"", text)
        gsub(/\t/, "\\t", text)
        text = "{\"log\":\"" text "\\n\",\"stream\":\"stdout\",\"time\":\"2026-03-31T" clock "000000Z\"}"
      }
      print text
      bytes += length(text) + 1
    }
    function tick() {
      now++
      second = sprintf("%02d:%02d:%02d", now / 3600000, now / 60000 % 60, now / 1000 % 60)
      clock = sprintf("%s.%03d", second, now % 1000)
    }
    function app(logger, text) {
      put("2026-03-31T" clock "Z INFO  [" id "] " logger " " text)
    }
    function json(logger, message, fields) {
      put("{\"@timestamp\":\"2026-03-31T" clock "Z\",\"@version\":\"1\",\"message\":\"" message "\",\"logger_name\":\"" \
          logger "\",\"thread_name\":\"http-" pid "\",\"level\":\"INFO\",\"level_value\":20000,\"reqId\":\"" id "\"" fields "}")
    }
    function pg(message, detail, statement,    at) {
      at = "2026-03-31 " clock " UTC"
      if (format == "stderr" || format == "pgbench") {
        at = at " [" pid "] shop@shop "
        put(at "LOG:  " message)
        if (detail != "") put(at "DETAIL:  " detail)
        if (statement != "") put(at "STATEMENT:  " statement)
      } else if (format == "csvlog") {
        put(at ",\"shop\",\"shop\"," pid ",\"127.0.0.1:60390\",6b291314.bb8," now ",\"SELECT\",2026-03-31 00:00:00 UTC,4/918,0,LOG," \
            "00000,\"" message "\",\"" detail "\",,,,,\"" statement "\",,,\"shop\",\"client backend\",,0")
      } else {
        put("{\"timestamp\":\"" at "\",\"user\":\"shop\",\"dbname\":\"shop\",\"pid\":" pid ",\"session_id\":\"6b291314.bb8\"," \
            "\"line_num\":" now ",\"error_severity\":\"LOG\",\"message\":\"" message "\",\"detail\":\"" detail "\",\"statement\":\"" \
            statement "\",\"application_name\":\"shop\",\"backend_type\":\"client backend\",\"query_id\":0}")
      }
    }
    function statement(table,    head, tag, ms, key) {
      tick()
      head = "select id, name, price, created_at from items_" table " where state <> \047sold\047 and owner_id = "
      tag = tagging == "off" ? "" : " /* " id " */"
      ms = sprintf("%.3f", 0.05 + rand())
      key = int(rand() * 1000000)
      if (format == "app") {
        app("reqlog.sql", "SQL reqId=" id " ms=" ms " conn=" pid % 20 " pid=" pid " sql=\"" head "?" tag "\" bindings=\"[" key "]\"")
      } else if (format == "app-json") {
        json("reqlog.sql", "SQL", ",\"ms\":" ms ",\"conn\":1,\"pid\":" pid ",\"sql\":\"" head "?" tag "\",\"bindings\":[" key "]")
      } else if (format == "slow") {
        put("# User@Host: shop[shop] @ localhost [127.0.0.1]\n# Thread_id: " pid "  Schema: shop  QC_hit: No\n# Query_time: " \
            sprintf("%.6f", ms / 1000) "  Lock_time: 0.000012  Rows_sent: 1  Rows_examined: 1\n# Rows_affected: 0  Bytes_sent: 100\n" \
            "SET timestamp=" sprintf("%d", 1774915200 + now / 1000) ";\n" head key tag ";")
      } else if (format == "general") {
        put((second == shown ? "\t" : "260331 " second) "\t" sprintf("%6d", pid) " Query\t" head key tag)
        shown = second
      } else {
        pg("duration: 0.041 ms  parse <unnamed>: " head "$1" tag)
        pg("duration: 0.062 ms  bind <unnamed>: " head "$1" tag, "parameters: $1 = \047" key "\047")
        pg("duration: " ms " ms  execute <unnamed>: " head "$1" tag, "parameters: $1 = \047" key "\047")
      }
    }
    function pasted(sql) {
      pg(sprintf("duration: %.3f ms  statement: %s%s;", 0.05 + rand(), sql, tagging == "off" ? "" : " /* " id " */"))
    }
    BEGIN {
      srand(1)
      for (i = 0; i < 62 * 62 * 62; i++) {
        letters = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
        triple[i] = substr(letters, 1 + i % 62, 1) substr(letters, 1 + int(i / 62) % 62, 1) substr(letters, 1 + int(i / 3844), 1)
      }
      for (request = 0; bytes < limit; request++) {
        id = ""
        for (i = 0; i < 7; i++) id = id triple[int(rand() * 238328)]
        # Late in the file, which is the slow case for the second look that a wait needs.
        if (bytes > 0.9 * limit && traced < 2) id = traced++ ? waiter : plain
        pid = 41200 + request % 20
        tick()
        if (format == "app") app("shop.Orders", "loading the basket of customer " request)
        if (format == "app-json") json("shop.Orders", "loading the basket of customer " request, "")
        if (id == waiter && format ~ /stderr|csvlog|jsonlog|pgbench/) {
          pg("process " pid " still waiting for ShareLock on transaction 7 after 1000.100 ms", \
             "Process holding the lock: " (41200 + (request + 10) % 20) ". Wait queue: " pid ".", "update t set v = 1 /* " id " */")
          pg("process " pid " acquired ShareLock on transaction 7 after 1000.200 ms", "", "update t set v = 1 /* " id " */")
        }
        if (format == "pgbench") {
          account = int(rand() * 1000000)
          pasted("UPDATE accounts SET n = n + " int(rand() * 10000 - 5000) " WHERE id = " account)
          pasted("SELECT n FROM accounts WHERE id = " account)
          pasted("INSERT INTO history VALUES (" account ", " request ")")
          continue
        }
        count = request % 100 ? 4 : 24
        for (i = 0; i < count; i++) statement(i < 4 ? int(rand() * 200) : 7)
        if (format == "app") {
          app("reqlog.request", "SUMMARY reqId=" id " statements=" count " ms=" count * 0.55 " rowsRead=4 rowsChanged=0 failures=0")
        }
      }
    }'
}

# Runs a command, and adds its seconds on the clock and of CPU to a list. A command that fails ends the script.
record() {
  local TIMEFORMAT='%R %U %S'
  { time "${@:2}" >"$work/out" 2>"$work/err"; } 2>>"$work/$1.times" || { cat "$work/err" >&2; exit 1; }
}

# The median of a list, on the clock or by another expression for awk.
median() {
  awk "{ print ${2:-\$1} }" "$work/$1.times" | sort -n | awk '{ seconds[NR] = $1 } END { print seconds[int((NR + 1) / 2)] }'
}

files=()
for format in "${formats[@]}"; do
  echo "generating $format" >&2
  generate "$format" $((megabytes * 1000000 / ${#formats[@]})) >"$work/$format.log"
  files+=("$work/$format.log")
done
sync "${files[@]}"
bytes=$(cat "${files[@]}" | wc -c)

zcat_grep() { zcat -f "${files[@]}" | grep -F "$1"; }
reqlog() { java -Xmx128m -jar "$@" "${files[@]}"; }

# The programs take turns, so that a machine whose speed drifts slows them alike.
measure() {
  local label=$1 command=("${@:2}")
  rm -f "$work"/*.times
  for _ in $(seq "$runs"); do
    record own reqlog "$jar" "${command[@]}"
    [ -z "${BASELINE:-}" ] || record baseline reqlog "$BASELINE" "${command[@]}"
    record grep zcat_grep $plain
  done
  printf '%-23s %6.2f s  %6.2f s of CPU' "$label" "$(median own)" "$(median own '$2 + $3')"
  compare grep 'zcat -f | grep -F'
  [ -z "${BASELINE:-}" ] || compare baseline 'the baseline'
  echo
}

compare() {
  echo "$(median own) $(median "$1")" | awk -v name="$2" '{ printf "  %5.2f times %s (%.2f s)", $1 / $2, name, $2 }'
}

echo "$((bytes / 1000000)) MB of ${formats[*]}; $(getconf _NPROCESSORS_ONLN) cores; $(java -version 2>&1 | head -n 1); -Xmx128m"
measure trace trace $plain
measure 'trace with a lock wait' trace $waiter
measure top top
