"""Methods that the tests and the benchmark share."""

import adlm


class Extra(adlm.PeerNode):
    def __init__(self, step=0.1):
        self.step = step
        self.start = self.z = self.half_mixed = self.x
        self.g = 0

    def receive(self, heard):
        x = self.x
        mixed = x + sum(w * (heard.get(j, self.start) - x) for j, w in self.weights.items())
        g = self.gradient(x)
        self.z = self.z + mixed - self.half_mixed - self.step * (g - self.g)
        self.half_mixed, self.g = (x + mixed) / 2, g
        self.x = self.prox(self.z, self.step)


class Descent(adlm.PeerNode):
    def send(self):
        return self.x

    def receive(self, heard):
        mixed = self.x + sum(self.weights[j] * (x - self.x) for j, x in heard.items())
        self.x = mixed - 0.1 * self.gradient(self.x)
