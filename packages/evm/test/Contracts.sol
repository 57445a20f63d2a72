// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

contract Vault {
    mapping(address => uint256) public held;
    bool transient busy;
    event Paid(address indexed to, uint256 amount);

    constructor() payable {}

    function deposit() external payable {
        held[msg.sender] += msg.value;
    }

    function withdraw() external {
        require(!busy, "busy");
        busy = true;
        uint256 amount = held[msg.sender];
        (bool paid, ) = msg.sender.call{value: amount}("");
        require(paid);
        delete held[msg.sender];
        emit Paid(msg.sender, amount);
        busy = false;
    }

    function spoil() external {
        held[msg.sender] = 7;
        emit Paid(msg.sender, 7);
        assembly { invalid() }
    }

    function close() external {
        selfdestruct(payable(msg.sender));
    }
}

contract Scenes {
    mapping(address => uint256) held;
    string refusal;

    receive() external payable {
        try Vault(msg.sender).withdraw() {} catch Error(string memory why) { refusal = why; }
    }

    function reenter() external returns (string memory) {
        Vault vault = new Vault{salt: "salt"}();
        vault.deposit{value: 5}();
        vault.withdraw();
        return refusal;
    }

    function fail() external returns (bool spoiled, bool wrote, uint256 left) {
        Vault vault = new Vault();
        (spoiled, ) = address(vault).call{gas: 60000}(abi.encodeCall(Vault.spoil, ()));
        (wrote, ) = address(vault).staticcall{gas: 9000}(abi.encodeCall(Vault.deposit, ()));
        left = gasleft();
    }

    function delegate() external payable returns (uint256) {
        (bool done, ) = address(new Vault()).delegatecall(abi.encodeCall(Vault.deposit, ()));
        return done ? held[msg.sender] : 0;
    }

    function destroy() external returns (bool again, bytes32 hash) {
        Vault vault = new Vault{salt: 0, value: 3}();
        vault.close();
        hash = address(vault).codehash;
        try new Vault{salt: 0}() { again = true; } catch {}
    }

    function overflow() external view returns (uint256) {
        return type(uint256).max + gasleft();
    }

    function precompiles() external view returns (bytes memory) {
        bytes32 r = 0x79be667ef9dcbbac55a06295ce870b07029bfcdb2dce28d959f2815b16f81798;
        (, bytes memory power) = address(5).staticcall(abi.encode(32, 32, 32, 3, 1000, 2 ** 61 - 1));
        (, bytes memory sum) = address(6).staticcall(abi.encode(1, 2, 1, 2));
        (, bytes memory product) = address(7).staticcall(abi.encode(1, 2, 9));
        (bool onCurve, ) = address(6).staticcall{gas: 999}(abi.encode(1, 3, 1, 2));
        (, bytes memory paired) = address(8).staticcall("");
        bytes memory hashes = abi.encode(sha256("a"), ripemd160("b"), ecrecover("c", 27, r, "d"));
        return abi.encode(hashes, power, sum, product, onCurve, paired);
    }
}
