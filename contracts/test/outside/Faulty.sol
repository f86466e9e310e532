// SPDX-License-Identifier: UNLICENSED
pragma solidity 0.8.37;

/// @title Faulty on purpose, to show that the Slither check can fail. Never deployed.
contract Faulty {
    mapping(address owner => uint256) private _balances;

    function deposit() external payable {
        _balances[msg.sender] += msg.value;
    }

    /// @dev It pays before it clears the balance.
    function withdraw() external {
        (bool paid, ) = msg.sender.call{value: _balances[msg.sender]}("");
        require(paid);
        _balances[msg.sender] = 0;
    }
}
