"""Run with: locust -f locustfile.py --host 127.0.0.1:9878"""

import random

from locust import constant_throughput, task

from fixvenue.locust import FixUser

SYMBOLS = ["ZVZZT", "ZWZZT"]


class Trader(FixUser):
    target_comp_id = "EDGX"
    wait_time = constant_throughput(50)  # tasks a second, for each user

    @task(8)
    def quote(self) -> None:
        if len(self.open_orders) >= 5:
            self.cancel(self.open_orders[0])
        else:
            side, price = random.choice([("buy", "49.99"), ("sell", "50.01")])
            self.order(side, 100, random.choice(SYMBOLS), price)

    @task(1)
    def resize(self) -> None:
        if self.open_orders:
            self.replace(random.choice(self.open_orders), quantity=200)

    @task(1)
    def take(self) -> None:
        side, price = random.choice([("buy", "50.01"), ("sell", "49.99")])
        self.order(side, 100, random.choice(SYMBOLS), price, tags={59: "3"}, name="marketable")
