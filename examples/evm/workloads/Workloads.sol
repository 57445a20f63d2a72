// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

// Each contract has one function, `work(n)`, which computes for a time that grows with n.

function next(uint256 seed) pure returns (uint256) {
    unchecked {
        return (seed * 6364136223846793005 + 1442695040888963407) & type(uint64).max;
    }
}

/// Counts the primes below n. Bytes in memory, with checked arithmetic.
contract Sieve {
    function work(uint256 n) external pure returns (uint256 count) {
        bytes memory crossed = new bytes(n);
        for (uint256 i = 2; i < n; i++) {
            if (crossed[i] != 0) continue;
            count++;
            for (uint256 j = i * i; j < n; j += i) crossed[j] = 0x01;
        }
    }
}

/// Sorts n numbers. Recursion, and arrays with bounds checks.
contract Quicksort {
    function work(uint256 n) external pure returns (uint256 sum) {
        uint256[] memory items = new uint256[](n);
        uint256 seed = 1;
        for (uint256 i = 0; i < n; i++) items[i] = (seed = next(seed)) >> 20;
        sort(items, 0, n);
        for (uint256 i = 0; i < n; i++) sum += items[i] * i;
    }

    function sort(uint256[] memory items, uint256 from, uint256 to) private pure {
        if (to - from < 2) return;
        uint256 pivot = items[to - 1];
        uint256 below = from;
        for (uint256 i = from; i < to - 1; i++) {
            if (items[i] >= pivot) continue;
            (items[i], items[below]) = (items[below], items[i]);
            below++;
        }
        (items[to - 1], items[below]) = (items[below], pivot);
        sort(items, from, below);
        sort(items, below + 1, to);
    }
}

/// An n by n picture in fixed point. Signed products and quotients.
contract Mandelbrot {
    int256 constant ONE = 1e18;

    function work(uint256 n) external pure returns (uint256 total) {
        int256 step = (3 * ONE) / int256(n);
        for (int256 row = 0; row < int256(n); row++) {
            for (int256 column = 0; column < int256(n); column++) {
                total += escape(column * step - 2 * ONE, row * step - (3 * ONE) / 2);
            }
        }
    }

    function escape(int256 re, int256 im) private pure returns (uint256 rounds) {
        (int256 x, int256 y) = (0, 0);
        for (; rounds < 32 && x * x + y * y <= 4 * ONE * ONE; rounds++) {
            (x, y) = ((x * x - y * y) / ONE + re, (2 * x * y) / ONE + im);
        }
    }
}

/// Multiplies two n by n matrices. Nested arrays.
contract Matrices {
    function work(uint256 n) external pure returns (uint256 sum) {
        (uint256[][] memory a, uint256[][] memory b) = (filled(n, 1), filled(n, 2));
        for (uint256 i = 0; i < n; i++) {
            for (uint256 j = 0; j < n; j++) {
                uint256 cell = 0;
                for (uint256 k = 0; k < n; k++) cell += a[i][k] * b[k][j];
                sum ^= cell;
            }
        }
    }

    function filled(uint256 n, uint256 seed) private pure returns (uint256[][] memory rows) {
        rows = new uint256[][](n);
        for (uint256 i = 0; i < n; i++) {
            rows[i] = new uint256[](n);
            for (uint256 j = 0; j < n; j++) rows[i][j] = seed = next(seed);
        }
    }
}

/// n rounds of a permutation on a prime field, as in hashes for proofs. MULMOD and ADDMOD.
contract Field {
    uint256 constant P = 2 ** 255 - 19;

    function work(uint256 n) external pure returns (uint256 left) {
        uint256 right = 7;
        for (uint256 round = 0; round < n; round++) {
            uint256 x = addmod(left, round, P);
            uint256 square = mulmod(x, x, P);
            (left, right) = (addmod(right, mulmod(mulmod(square, square, P), x, P), P), left);
        }
    }
}

/// The root of a Merkle tree with n leaves. KECCAK256, and memory that keeps growing.
contract Merkle {
    function work(uint256 n) external pure returns (uint256) {
        bytes32[] memory nodes = new bytes32[](2 * n);
        for (uint256 i = 0; i < n; i++) nodes[n + i] = keccak256(abi.encode(i));
        for (uint256 i = n - 1; i > 0; i--) {
            nodes[i] = keccak256(abi.encodePacked(nodes[2 * i], nodes[2 * i + 1]));
        }
        return uint256(nodes[1]);
    }
}
