package epi.model.strata;

import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.inference.Wald;

/** Two raters' counts over any number of categories, with the credit that each pair of ratings gets. */
public record RatingTable(Matrix counts, Matrix credit) {
    public static RatingTable exact(Matrix counts) {
        return new RatingTable(counts, Matrix.identity(counts.rows()));
    }

    public double total() {
        return Vectors.sum(counts.data());
    }

    private double[] rowShares() {
        return Vectors.of(counts.rows(), i -> Vectors.sum(counts.row(i)) / total());
    }

    private double[] columnShares() {
        return Vectors.of(counts.rows(), j -> Vectors.sum(counts.column(j)) / total());
    }

    public double observed() {
        return Vectors.dot(counts.data(), credit.data()) / total();
    }

    public double byChance() {
        return Vectors.dot(rowShares(), credit.times(columnShares()));
    }

    private double estimate() {
        return (observed() - byChance()) / (1 - byChance());
    }

    /** With Cohen's (1960) approximate standard error. */
    public Wald simpleKappa() {
        return Wald.ofVariance(estimate(), observed() * (1 - observed()) / (total() * Math.pow(1 - byChance(), 2)));
    }

    /** With the standard error of Fleiss, Cohen and Everitt (1969), at the estimate or under no agreement beyond chance. */
    public Wald kappa(boolean underChance) {
        double[] rows = rowShares();
        double[] columns = columnShares();
        double[] ofRow = credit.times(columns);
        double[] ofColumn = credit.transpose().times(rows);
        double kappa = underChance ? 0 : estimate();
        double n = total();
        Matrix terms = Matrix.of(
                rows.length,
                rows.length,
                (i, j) -> (underChance ? rows[i] * columns[j] : counts.get(i, j) / n)
                        * Math.pow(credit.get(i, j) - (ofRow[i] + ofColumn[j]) * (1 - kappa), 2));
        return Wald.ofVariance(
                estimate(),
                Math.max(0, Vectors.sum(terms.data()) - Math.pow(kappa - byChance() * (1 - kappa), 2))
                        / (n * Math.pow(1 - byChance(), 2)));
    }
}
