"""The workloads on SimPy, with bound methods and no `with`. Usage: FILE WORKLOAD SIZE"""
import json
import random
import resource
import sys
from math import log, sqrt
from time import perf_counter

import simpy


def exponential(seed, mean):
    """The same generator as in harness.js."""
    def draws(state):
        while True:
            state = (state * 1664525 + 1013904223) & 0xFFFFFFFF
            yield -mean * log((state + 0.5) / 4294967296)
    return draws(seed * 1_000_003).__next__


def arrivals(env, customers, gap, customer):
    timeout, process = env.timeout, env.process
    for _ in range(customers):
        yield timeout(gap())
        process(customer())


def mm1(env, customers):
    server = simpy.Resource(env)
    timeout, request, release = env.timeout, server.request, server.release
    service = exponential(2, 1)
    served = stay = 0

    def customer():
        nonlocal served, stay
        arrived = env.now
        claim = request()
        yield claim
        yield timeout(service())
        release(claim)
        served += 1
        stay += env.now - arrived

    env.process(arrivals(env, customers, exponential(1, 1 / 0.9), customer))
    env.run()
    return [served, stay]


def hold(env, processes, total):
    timeout, delay = env.timeout, exponential(1, 1)
    holds = 0

    def loop():
        nonlocal holds
        while True:
            yield timeout(delay())
            holds += 1

    for _ in range(processes):
        env.process(loop())
    env.run(total / processes)
    return [holds]


def pipeline(env, items, capacity):
    store = simpy.Store(env, capacity)
    timeout, put, get = env.timeout, store.put, store.get
    make, use = exponential(1, 1), exponential(2, 0.9)
    total = 0

    def producer():
        for item in range(items):
            yield timeout(make())
            yield put(item)

    def consumer():
        nonlocal total
        while True:
            total += yield get()
            yield timeout(use())

    env.process(producer())
    env.process(consumer())
    env.run()
    return [total, env.now]


def handover(env, items):
    store = simpy.Store(env, 10)
    put, get = store.put, store.get
    total = 0

    def producer():
        for item in range(items):
            yield put(item)

    def consumer():
        nonlocal total
        while True:
            total += yield get()

    env.process(producer())
    env.process(consumer())
    env.run()
    return [total]


def renege(env, customers):
    server = simpy.Resource(env)
    timeout, request, release = env.timeout, server.request, server.release
    service, patience = exponential(2, 1), exponential(3, 3)
    gave_up = waited = 0

    def customer():
        nonlocal gave_up, waited
        arrived = env.now
        claim = request()
        yield claim | timeout(patience())
        if not claim.triggered:
            claim.cancel()
            gave_up += 1
            return
        waited += env.now - arrived
        yield timeout(service())
        release(claim)

    env.process(arrivals(env, customers, exponential(1, 1 / 1.2), customer))
    env.run()
    return [gave_up, waited]


def preempt(env, parts):
    repairer = simpy.PreemptiveResource(env)
    timeout, process, request, release = env.timeout, env.process, repairer.request, repairer.release
    work, uptime, repair = exponential(1, 10), exponential(2, 50), exponential(3, 3)
    made = repairs = evictions = 0

    def machine():
        nonlocal made, repairs
        while True:
            try:
                yield timeout(work())
                made += 1
            except simpy.Interrupt:
                claim = request(priority=1)
                yield claim
                yield timeout(repair())
                release(claim)
                repairs += 1
                process(breakdown(env.active_process))

    def breakdown(victim):
        yield timeout(uptime())
        victim.interrupt()

    def other_work():
        nonlocal evictions
        while True:
            claim = request(priority=2)
            try:
                yield claim
                yield timeout(30)
            except simpy.Interrupt:
                evictions += 1
            release(claim)

    for _ in range(10):
        process(breakdown(process(machine())))
    process(other_work())
    env.run(parts)
    return [made, repairs, evictions]


def clinic(env, patients):
    """With Python's own generator, and no statistics but the stay. A room is free when a doctor is."""
    desk, rooms = simpy.Resource(env, 2), simpy.Resource(env, 6)
    doctors, lab = simpy.PriorityResource(env, 5), simpy.Store(env)
    draw, timeout = random.Random(1), env.timeout
    expovariate, variance = draw.expovariate, log(1 + 0.4 ** 2)
    mu, sigma = log(5) - variance / 2, sqrt(variance)
    stays = total = 0

    def patient():
        nonlocal stays, total
        arrived, priority = env.now, draw.choice((1, 2, 2, 2, 3, 3))
        claim = desk.request()
        yield claim
        yield timeout(expovariate(1))
        desk.release(claim)
        doctor = doctors.request(priority)
        if doctor not in (yield doctor | timeout(expovariate(1 / 20))):
            doctor.cancel()
            return
        room = rooms.request()
        yield room
        yield timeout(draw.lognormvariate(mu, sigma))
        if priority == 1:
            done = env.event()
            yield lab.put(done)
            yield done
        rooms.release(room)
        doctors.release(doctor)
        stays += 1
        total += env.now - arrived

    def technician():
        while True:
            done = yield lab.get()
            yield timeout(0.5)
            done.succeed()

    env.process(technician())
    env.process(arrivals(env, patients, lambda: expovariate(0.9), patient))
    env.run()
    return [stays, total / stays]


def peak_kilobytes():
    if sys.platform != "linux":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    with open("/proc/self/status") as status:
        return next(int(line.split()[1]) for line in status if line.startswith("VmHWM"))


workloads = {
    "mm1": mm1,
    "async": mm1,
    "hold1k": lambda env, size: hold(env, 1000, size),
    "hold100k": lambda env, size: hold(env, 100_000, size),
    "pipeline": lambda env, size: pipeline(env, size, 10),
    "unbounded": lambda env, size: pipeline(env, size, float("inf")),
    "clinic": clinic,
    "handover": handover,
    "renege": renege,
    "preempt": preempt,
}
start = perf_counter()
result = workloads[sys.argv[1]](simpy.Environment(), int(sys.argv[2]))
seconds = perf_counter() - start
print(json.dumps({"seconds": seconds, "result": result, "megabytes": peak_kilobytes() / 1024}))
