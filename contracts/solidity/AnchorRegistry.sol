// SPDX-License-Identifier: UNLICENSED
pragma solidity 0.8.37;

import {AccessControl} from "@openzeppelin/contracts/access/AccessControl.sol";
import {Consistency} from "./Consistency.sol";

/// @title The witness of one Doorstep log
/// @notice Takes a new root only with a proof that it extends the last one. No role, the
/// administrator's included, can remove a checkpoint or replace the history behind it.
contract AnchorRegistry is AccessControl {
    bytes32 public constant WRITER_ROLE = keccak256("WRITER_ROLE");

    struct Checkpoint {
        uint64 size;
        uint64 blockNumber;
    }

    /// @notice The accepted checkpoints by root. The size is zero for any other hash.
    mapping(bytes32 root => Checkpoint) public checkpoints;

    // Its size lives in `checkpoints` alone, which saves a storage write for each checkpoint.
    bytes32 private _latestRoot;
    mapping(bytes32 anchorHash => bool) private _storedDirectly;

    event AnchorStored(
        bytes32 indexed anchorHash,
        address indexed actor,
        uint256 timestamp,
        string eventId
    );
    event CheckpointAccepted(bytes32 indexed root, uint64 size);

    error LogMustGrow(uint64 latestSize);
    error InconsistentHistory();

    constructor(address administrator, address writer) {
        _grantRole(DEFAULT_ADMIN_ROLE, administrator);
        _grantRole(WRITER_ROLE, writer);
    }

    /// @param proof The RFC 9162 consistency proof from the latest checkpoint; empty for the first.
    function storeCheckpoint(
        uint64 size,
        bytes32 root,
        bytes32[] calldata proof
    ) external onlyRole(WRITER_ROLE) {
        (uint64 latestSize, bytes32 latestRoot) = latestCheckpoint();
        if (size <= latestSize) revert LogMustGrow(latestSize);
        bool consistent = latestSize == 0
            ? proof.length == 0
            : Consistency.verify(latestSize, latestRoot, size, root, proof);
        if (!consistent) revert InconsistentHistory();

        checkpoints[root] = Checkpoint(size, uint64(block.number));
        _latestRoot = root;
        emit CheckpointAccepted(root, size);
        emit AnchorStored(root, msg.sender, block.timestamp, "checkpoint");
    }

    /// @notice Stores a bare hash. It never counts as a checkpoint, nor stands in the way of one.
    function storeAnchor(
        bytes32 anchorHash,
        string calldata eventId
    ) external onlyRole(WRITER_ROLE) {
        // Clients of the prototype match on the text of this message and the one below.
        require(!isAnchored(anchorHash), "Anchor already exists");
        _store(anchorHash, eventId);
    }

    /// @notice Like `storeAnchor`, but passes over the hashes that are already anchored.
    function storeAnchorBatch(
        bytes32[] calldata anchorHashes,
        string[] calldata eventIds
    ) external onlyRole(WRITER_ROLE) {
        require(anchorHashes.length == eventIds.length, "Array length mismatch");
        for (uint256 i = 0; i < anchorHashes.length; ++i) {
            if (!isAnchored(anchorHashes[i])) _store(anchorHashes[i], eventIds[i]);
        }
    }

    function latestCheckpoint() public view returns (uint64 size, bytes32 root) {
        root = _latestRoot;
        size = checkpoints[root].size;
    }

    /// @notice True for a checkpoint's root and for a bare hash. `checkpoints` tells them apart.
    function isAnchored(bytes32 anchorHash) public view returns (bool) {
        return _storedDirectly[anchorHash] || checkpoints[anchorHash].size != 0;
    }

    function _store(bytes32 anchorHash, string calldata eventId) private {
        _storedDirectly[anchorHash] = true;
        emit AnchorStored(anchorHash, msg.sender, block.timestamp, eventId);
    }
}
