// SPDX-License-Identifier: UNLICENSED
pragma solidity 0.8.37;

/// @title Consistency proofs of RFC 9162, section 2.1.4.2
library Consistency {
    /// @dev The caller ensures that 0 < oldSize < newSize.
    function verify(
        uint256 oldSize,
        bytes32 oldRoot,
        uint256 newSize,
        bytes32 newRoot,
        bytes32[] calldata proof
    ) internal view returns (bool) {
        if (proof.length == 0) return false;

        // A perfect old tree is a subtree of the new one, so the proof leaves its root out.
        uint256 next = oldSize & (oldSize - 1) == 0 ? 0 : 1;
        bytes32 oldHash = next == 0 ? oldRoot : proof[0];
        bytes32 newHash = oldHash;
        uint256 node = oldSize - 1;
        uint256 last = newSize - 1;
        while (node & 1 == 1) (node, last) = (node >> 1, last >> 1);

        for (; next < proof.length; ++next) {
            if (last == 0) return false;
            bytes32 sibling = proof[next];
            if (node & 1 == 1 || node == last) {
                oldHash = _hashChildren(sibling, oldHash);
                newHash = _hashChildren(sibling, newHash);
                while (node & 1 == 0 && node != 0) (node, last) = (node >> 1, last >> 1);
            } else {
                newHash = _hashChildren(newHash, sibling);
            }
            (node, last) = (node >> 1, last >> 1);
        }
        return last == 0 && oldHash == oldRoot && newHash == newRoot;
    }

    /// @dev SHA-256(0x01 ‖ left ‖ right), without the allocation and copy of `abi.encodePacked`.
    function _hashChildren(bytes32 left, bytes32 right) private view returns (bytes32 parent) {
        assembly ("memory-safe") {
            let input := mload(0x40)
            mstore8(input, 0x01)
            mstore(add(input, 1), left)
            mstore(add(input, 33), right)
            if iszero(staticcall(gas(), 0x02, input, 65, 0, 32)) {
                revert(0, 0)
            }
            parent := mload(0)
        }
    }
}
