"""Plain data that every other layer shares: errors, findings, limits, trees and graphs."""
