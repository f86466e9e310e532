// Checks a receipt with the transparency-log libraries of the Go ecosystem, and none of our code.
// It reads {key, receipt, latest, consistency} from standard input.
package main

import (
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"

	"github.com/gowebpki/jcs"
	"github.com/transparency-dev/merkle/proof"
	"github.com/transparency-dev/merkle/rfc6962"
	"golang.org/x/mod/sumdb/note"
)

type logged struct {
	Record    json.RawMessage `json:"record"`
	TlogProof string          `json:"tlog_proof"`
}

type evidence struct {
	Key     string
	Receipt struct {
		logged
		KeyRegistration logged `json:"key_registration"`
	}
	Latest      string
	Consistency [][]byte
}

type tree struct {
	size uint64
	root []byte
}

var hasher = rfc6962.DefaultHasher

func openCheckpoint(text string, key note.Verifier) (tree, error) {
	opened, err := note.Open([]byte(text), note.VerifierList(key))
	if err != nil {
		return tree{}, fmt.Errorf("note: %w", err)
	}
	lines := strings.Split(opened.Text, "\n")
	if len(lines) != 4 || lines[0] != key.Name() {
		return tree{}, errors.New("not a checkpoint of this log")
	}
	size, sizeErr := strconv.ParseUint(lines[1], 10, 64)
	root, rootErr := base64.StdEncoding.DecodeString(lines[2])
	return tree{size, root}, errors.Join(sizeErr, rootErr)
}

func checkInclusion(entry logged, key note.Verifier) (tree, error) {
	head, checkpoint, _ := strings.Cut(entry.TlogProof, "\n\n")
	lines := strings.Split(head, "\n")
	if len(lines) < 2 || lines[0] != "c2sp.org/tlog-proof@v1" {
		return tree{}, errors.New("not a tlog-proof")
	}
	signed, err := openCheckpoint(checkpoint, key)
	if err != nil {
		return tree{}, err
	}
	index, err := strconv.ParseUint(strings.TrimPrefix(lines[1], "index "), 10, 64)
	if err != nil {
		return tree{}, err
	}
	siblings := make([][]byte, len(lines)-2)
	for i, line := range lines[2:] {
		if siblings[i], err = base64.StdEncoding.DecodeString(line); err != nil {
			return tree{}, err
		}
	}
	canonical, err := jcs.Transform(entry.Record)
	if err != nil {
		return tree{}, err
	}
	hash := sha256.Sum256(canonical)
	leaf := hasher.HashLeaf(hash[:])
	if err := proof.VerifyInclusion(hasher, index, signed.size, leaf, siblings, signed.root); err != nil {
		return tree{}, fmt.Errorf("inclusion: %w", err)
	}
	return signed, nil
}

func check() error {
	var given evidence
	if err := json.NewDecoder(os.Stdin).Decode(&given); err != nil {
		return err
	}
	key, err := note.NewVerifier(given.Key)
	if err != nil {
		return err
	}
	older, err := checkInclusion(given.Receipt.logged, key)
	if err != nil {
		return fmt.Errorf("record: %w", err)
	}
	if _, err := checkInclusion(given.Receipt.KeyRegistration, key); err != nil {
		return fmt.Errorf("key registration: %w", err)
	}
	newer, err := openCheckpoint(given.Latest, key)
	if err != nil {
		return fmt.Errorf("latest checkpoint: %w", err)
	}
	err = proof.VerifyConsistency(hasher, older.size, newer.size, given.Consistency, older.root, newer.root)
	if err != nil {
		return fmt.Errorf("consistency: %w", err)
	}
	return nil
}

func main() {
	if err := check(); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	fmt.Println("accepted")
}
